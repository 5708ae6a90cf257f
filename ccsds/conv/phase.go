package conv

import "math"

// The phase is the number of symbols of a period that came before the stream
// began. A wrong phase looks like noise to the decoder, so while its own phase
// fits the symbols it tries no other. When that fails, the rivals run beside
// it, and one takes over once it has fitted clearly better.

// limits tell a signal from noise at one rate, in units of 1/limitUnit. Each
// lies three to five standard deviations below what simulated noise gives.
type limits struct {
	// A signal costs less than this share of the symbols' sizes, and
	// contradicts less than this share of their signs.
	cost, wrong int
	// So few wrong signs are a signal whatever they cost. Hard symbols depend
	// on this, since their errors are as large as any other symbol.
	fewWrong int
}

var rateLimits = [...]limits{
	Rate1of2: {cost: 600, wrong: 1400, fewWrong: 1050},
	Rate2of3: {cost: 230, wrong: 850, fewWrong: 570},
	Rate3of4: {cost: 118, wrong: 620, fewWrong: 385},
	Rate5of6: {cost: 48, wrong: 390, fewWrong: 210},
	Rate7of8: {cost: 25, wrong: 270, fewWrong: 135},
}

const limitUnit = 10000

const (
	// lookBack is how many segments before a misfit the rivals begin.
	lookBack = 2
	// A rival's lead grows by its advantage in each segment, less a toll of
	// one deviation. At takeOver it becomes the decoder's phase.
	deviation = 16
	takeOver  = 4 * deviation
	// An advantage above clearly, in one segment, is seldom due to noise.
	clearly = 3 * deviation
)

// advantage returns how much lower a cost is than another, in a unit that makes
// deviation the standard deviation in noise. Simulation puts the variance of the
// difference at 0.7 to 1.5 times the cost, for all rates and for hard symbols too.
func advantage(cost, other int) int {
	return (other - cost) * deviation / int(math.Sqrt(float64(max(cost, other)*3/2+meanSize)))
}

// watch is what the decoder knows about its phase and the others.
type watch struct {
	verdicts [kept]verdict
	rivals   [lead]rival
	tried    int64 // the rivals have run up to this segment
	leading  bool  // one of them has a lead
	changed  int64 // the first segment after the one that last changed the phase

	// That change may have been to another wrong phase, so the next may go back as far
	// as floor. A return to the former phase may not, since it would repeat frames.
	former int
	floor  int64
}

// A verdict tells how the decoder's own phase did on a segment.
type verdict struct {
	cost         int
	known, wrong int  // symbols
	signal       bool // the segment holds a signal in this phase
}

type rival struct {
	scores scores
	lead   int   // by how much it has fitted better
	since  int64 // the segment in which that began
}

func (d *Decoder) verdict(n int64) *verdict { return &d.verdicts[uint64(n)%kept] }

// bestPhase returns the phase that fits a segment best on its own, and of equals
// the first, with its advantage over the next best.
func (d *Decoder) bestPhase(s *segment) (best, margin int) {
	least, second := math.MaxInt, math.MaxInt
	for phase := range d.code.phases() {
		d.trellis.run(&d.trial, new(scores), s, phase)
		second = min(second, max(least, d.trial.cost))
		if d.trial.cost < least {
			best, least = phase, d.trial.cost
		}
	}
	return best, advantage(least, second)
}

// fits reports whether a result is too good for noise or a wrong phase.
func (l *limits) fits(s *segment, cost, wrong int) bool {
	// A wrong phase gains from each unknown symbol, so it counts as half an error.
	share := (2*wrong + s.unknown) * (limitUnit / 2) / segmentLen
	return share < l.fewWrong || share < l.wrong && cost*limitUnit < l.cost*s.size
}

// judge takes the result for segment n, and reports whether the phase stands.
func (d *Decoder) judge(n int64, p *pass) bool {
	s, v := d.segment(n), d.verdict(n)
	*v = verdict{cost: p.cost, known: segmentLen - s.unknown, wrong: p.wrong(d.trellis.groups())}
	v.signal = rateLimits[d.config.Rate].fits(s, v.cost, v.wrong)
	doubtful := !v.signal || v.wrong > 0 && p.dull(d.trellis.groups())
	if n >= d.changed && (doubtful || d.leading) {
		if winner := d.race(n); winner != d.phase {
			d.realign(winner, n)
			return false
		}
	}
	if v.signal {
		d.count(n - 1)
	}
	return true
}

// race runs the rivals up to segment n, and returns the phase to go on with.
func (d *Decoder) race(n int64) (winner int) {
	if d.tried < n-lookBack {
		d.tried, d.rivals = n-lookBack, [lead]rival{}
	}
	winner, d.leading = d.phase, false
	best, beaten := takeOver, true
	for phase := range d.code.phases() {
		if phase == d.phase {
			continue
		}
		r := &d.rivals[phase]
		for i := d.tried; i <= n; i++ {
			if r.lead == 0 {
				r.since = i
			}
			d.trellis.run(&d.trial, &r.scores, d.segment(i), phase)
			toll := min(deviation, d.trial.cost) // a perfect fit loses nothing
			r.lead = max(r.lead+advantage(d.trial.cost, d.verdict(i).cost)-toll, 0)
		}
		if r.lead > best {
			winner, best = phase, r.lead
		}
		d.leading = d.leading || r.lead > 0
		beaten = beaten && advantage(d.verdict(n).cost, d.trial.cost) > clearly
	}
	d.tried = n + 1
	// A weak signal does not fit by the limits, but still does better than the rivals.
	d.verdict(n).signal = d.verdict(n).signal || beaten
	return winner
}

// realign goes back to before the place where a phase began to lead, having
// delivered segment n.
func (d *Decoder) realign(phase int, n int64) {
	oldest := max(d.floor, d.filled-kept)
	if phase == d.former {
		oldest = max(oldest, d.changed-1)
	}
	// The change is in the first segment of the lead, or late in the one before.
	// It may be earlier still if the signal is weak, or is fill that fits both phases.
	from := max(d.rivals[phase].since-1, oldest)
	for from > oldest && !d.rulesOut(phase, from) {
		from--
	}
	d.watch = watch{tried: n + 1, changed: n + 1, former: d.phase, floor: max(from, d.changed-1)}
	d.align(phase, from)
	d.stats.Realignments++
}

// rulesOut reports whether segment n fitted the decoder's phase clearly better than it fits another.
func (d *Decoder) rulesOut(phase int, n int64) bool {
	d.trellis.run(&d.trial, new(scores), d.segment(n), phase)
	return advantage(d.verdict(n).cost, d.trial.cost) > clearly
}

// count adds segment n to the error rate, once the one after it has held a
// signal. A segment at the edge of a burst is partly noise, and is left out.
func (d *Decoder) count(n int64) {
	if n < max(d.first, d.counted) {
		return
	}
	if v := d.verdict(n); v.signal && (n == 0 || n > d.first && d.verdict(n-1).signal) {
		d.counted = n + 1
		d.stats.Compared += int64(v.known)
		d.stats.Wrong += int64(v.wrong)
	}
}
