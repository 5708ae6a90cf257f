package mib

import (
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// maxChecks is the most rows of ocp.dat that one parameter may have.
const maxChecks = 256

// limits holds the tables that give telemetry its alarms.
type limits struct {
	*reader
	sets   map[string]*row
	checks map[string][]*row
}

func (m *reader) newLimits(parameters map[string]*row) *limits {
	m.grouped("ocf", "pcf", parameters)
	sets, _ := m.keyed("ocf")
	return &limits{m, sets, m.grouped("ocp", "ocf", sets)}
}

// apply gives p its alarms. If a limit is wrong p gets none, since the others
// might call a value normal that is not.
func (l *limits) apply(p *parameter) {
	set, checks := l.sets[p.Name], l.checks[p.Name]
	if set == nil {
		return
	}
	raw := set.needLetter(column{4, "INTER"}, "UC") == 'U'
	texts := set.letter(column{5, "CODIN"}, "RIA") == 'A'
	if set.number(column{2, "NBCHCK"}, 1, 0, maxNumber) > 1 {
		set.note("%s raises its alarm at the first value out of limits, whatever NBCHCK says", p.Name)
	}
	if len(checks) > maxChecks {
		set.fail("%s has more than %d limits", p.Name, maxChecks)
	}
	if set.bad != nil || ordered(checks, column{2, "POS"}) != nil {
		return
	}
	var ranges, statuses []mdb.Alarm
	for _, r := range checks {
		a := mdb.Alarm{Raw: raw, Limits: []mdb.Limit{{Level: mdb.Warning}}}
		limit := &a.Limits[0]
		switch r.needLetter(column{3, "TYPE"}, "SHDCE") {
		case 'H':
			a.Group, limit.Level = 1, mdb.Critical
		case 'D', 'C':
			r.report("a check of %s against its earlier values is not supported, and is not made", p.Name)
			continue
		case 'E':
			r.note("a check of %s only raises an event, and is not made", p.Name)
			continue
		}
		var ok bool
		a.When, ok = l.condition(r, column{6, "RLCHK"}, 7)
		status := readLimit(limit, r, p, raw, texts)
		switch {
		case !ok || r.bad != nil:
			return
		case status:
			statuses = append(statuses, a)
		default:
			ranges = append(ranges, a)
		}
	}
	p.Type.Alarms = append(joinStatuses(statuses), ranges...)
	for i := range p.Type.Alarms { // a value that is not valid is not checked
		if a := &p.Type.Alarms[i]; p.ValidIf != nil && a.When != nil {
			a.When = all(p.ValidIf, a.When)
		} else if p.ValidIf != nil {
			a.When = p.ValidIf
		}
	}
}

// readLimit reads a row of ocp.dat, and reports whether it is one allowed status.
func readLimit(limit *mdb.Limit, r *row, p *parameter, raw, texts bool) (status bool) {
	low, high := column{4, "LVALU"}, column{5, "HVALU"}
	labelled := p.Type.Class == mdb.Enumerated
	switch {
	case labelled && !raw, p.Type.Class == mdb.String && texts:
		limit.Labels = []string{r.text(low.n)}
		if r.text(high.n) != "" && r.text(high.n) != r.text(low.n) {
			r.fail("a range of texts is not supported")
		}
		return true
	case p.Type.Encoding.Form >= mdb.Octets, p.Type.Clock.Epoch != nil && !raw:
		r.fail("limits are not supported on the type of %s", p.Name)
		return false
	}
	var allowed mdb.Range
	if r.text(high.n) != "" {
		allowed.Max = r.value(high, 10)
	}
	if r.text(low.n) != "" || r.text(high.n) == "" {
		allowed.Min = r.value(low, 10)
	}
	if status = (p.row.is(10, "S") || p.Type.Class == mdb.Boolean) && r.text(high.n) == ""; status {
		allowed.Max = allowed.Min
	}
	limit.Ranges = []mdb.Range{allowed}
	return status
}

// joinStatuses makes one alarm of the statuses that one condition allows. Those
// that are always allowed are added to each, and come last by themselves.
func joinStatuses(statuses []mdb.Alarm) (joined []mdb.Alarm) {
	same := func(a, b *mdb.Condition) bool {
		return a == b || a != nil && b != nil && a.Ref.Parameter == b.Ref.Parameter && a.Value.Equal(b.Value)
	}
	var always []mdb.Alarm
	for i, a := range statuses {
		if slices.ContainsFunc(statuses[:i], func(b mdb.Alarm) bool { return b.Group == a.Group && same(a.When, b.When) }) {
			continue
		}
		limit := mdb.Limit{Level: a.Limits[0].Level}
		for _, b := range statuses {
			if b.Group == a.Group && (b.When == nil || same(a.When, b.When)) {
				limit.Labels = append(limit.Labels, b.Limits[0].Labels...)
				limit.Ranges = append(limit.Ranges, b.Limits[0].Ranges...)
			}
		}
		if a.Limits = []mdb.Limit{limit}; a.When == nil {
			always = append(always, a)
		} else {
			joined = append(joined, a)
		}
	}
	return append(joined, always...)
}
