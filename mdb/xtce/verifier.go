package xtce

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

// verifierNames is in the order of [mdb.Stage].
var verifierNames = []string{
	"TransferredToRangeVerifier", "SentFromRangeVerifier", "ReceivedVerifier", "AcceptedVerifier",
	"QueuedVerifier", "ExecutionVerifier", "CompleteVerifier", "FailedVerifier",
}

// verifiers gives c its own verifiers and those of its base. Its own replace
// the base's of the same stage, except at the two stages that may have several.
func (r *reader) verifiers(c *command, n *node) {
	var own []mdb.Verifier
	var replaced [mdb.StageFailed + 1]bool
	for set := range n.each("VerifierSet") {
		r.try(attempt{owner: r.now.owner, mild: true}, set, func() {
			for k := range set.each(verifierNames...) {
				v := r.verifier(c, k)
				own, replaced[v.Stage] = append(own, v), v.Stage != mdb.StageExecution && v.Stage != mdb.StageComplete
			}
		})
	}
	if c.base != nil && r.spend(n, len(c.base.Verifiers)) {
		c.Verifiers = slices.DeleteFunc(slices.Clone(c.base.Verifiers), func(v mdb.Verifier) bool { return replaced[v.Stage] })
	}
	c.Verifiers = append(c.Verifiers, own...)
	slices.SortStableFunc(c.Verifiers, func(a, b mdb.Verifier) int { return cmp.Compare(a.Stage, b.Stage) })
}

func (r *reader) verifier(c *command, n *node) mdb.Verifier {
	v := mdb.Verifier{Stage: mdb.Stage(slices.Index(verifierNames, n.name))}
	bad := r.try(attempt{owner: r.now.owner, loss: ", so its " + n.name + " cannot be used", mild: true}, n, func() {
		r.pass(n, "ReturnParmRef", "PercentComplete")
		if k := n.child("CustomAlgorithm", "ParameterValueChange", "CheckWindowAlgorithms"); k != nil {
			r.fail(k, "%s is not supported", k.name)
			return
		}
		if k := n.child("ContainerRef"); k == nil {
			v.When = r.criteria(n, scope{command: c, verifier: true})
		} else if d := r.resolve(k, "containerRef", containers); d != nil {
			v.Container = d.container
		}
		if v.When == nil && v.Container == nil && r.now.bad == nil {
			r.fail(n, "nothing is given to check")
		}
		if w := r.needChild(n, "CheckWindow"); w != nil {
			v.Start, v.Stop = r.duration(w, w.or("timeToStartChecking", "PT0S")), r.duration(w, r.need(w, "timeToStopChecking"))
			v.FromRelease = keyword(r, w, "timeWindowIsRelativeTo", windowStarts)
		}
	})
	if bad != nil {
		return mdb.Verifier{Stage: v.Stage, Unusable: bad}
	}
	return v
}

var windowStarts = map[string]bool{"": false, "timelastverifierpassed": false, "commandrelease": true}

// durationForm is a duration of XML Schema. Years and months have no fixed length, so they must be 0.
var durationForm = regexp.MustCompile(`^P(?:0+Y)?(?:0+M)?(?:(\d{1,5})D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*|\.\d+)S)?)?$`)

func (r *reader) duration(n *node, s string) time.Duration {
	if m := durationForm.FindStringSubmatch(s); m != nil && s[len(s)-1] != 'P' && s[len(s)-1] != 'T' {
		days, _ := time.ParseDuration("0" + m[1] + "h") // five digits always fit
		rest, err := time.ParseDuration("0" + m[2] + "h0" + m[3] + "m0" + m[4] + "s")
		if d := 24*days + rest; err == nil && d >= 0 {
			return d
		}
	}
	r.fail(n, "%s is not a time in days, hours, minutes and seconds, such as PT1M30S", text.Quote(s))
	return 0
}
