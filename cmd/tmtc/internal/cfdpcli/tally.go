package cfdpcli

import (
	"cmp"
	"slices"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/enum"
)

// The summary stops listing transactions at either limit, and goes on counting.
const (
	maxListed       = 100_000
	maxListedRanges = 1_000_000
)

// A tally is what stats reports.
type tally struct {
	kinds        [cfdp.KindFileData + 1]int64
	verdicts     [cfdp.Conflicting + 1]int64
	bad, refused int64

	listed   []transaction
	ranges   int
	unlisted int64
}

func (t *tally) add(d *cfdp.Delivery) {
	t.verdicts[d.Verdict]++
	if len(t.listed) == maxListed || t.ranges >= maxListedRanges {
		t.unlisted++
		return
	}
	c := copyOf(d)
	t.listed, t.ranges = append(t.listed, c), t.ranges+len(c.received)
}

func (t *tally) pdus() (n int64) {
	for _, count := range t.kinds {
		n += count
	}
	return n
}

// damaged reports whether a verdict shows that something heard is wrong. Other
// faults only lack something, as any recording may that starts or stops in a file.
func damaged(v cfdp.Verdict) bool {
	return v == cfdp.BadChecksum || v == cfdp.Oversize || v == cfdp.Conflicting
}

func (t *tally) lacking() (n int64) {
	for v, count := range t.verdicts {
		if v := cfdp.Verdict(v); v.Fault() && !damaged(v) {
			n += count
		}
	}
	return n
}

func (t *tally) summary(w *report.Writer) {
	w.Int("pdus", t.pdus())
	counts[cfdp.Kind](w, "kinds", t.kinds[:])
	w.Int("pdus_bad", t.bad)
	w.Int("pdus_refused", t.refused)
	counts[cfdp.Verdict](w, "verdicts", t.verdicts[:])
	slices.SortFunc(t.listed, func(a, b transaction) int { return cmp.Compare(a.number, b.number) })
	w.List("transactions")
	for i := range t.listed {
		w.Item()
		t.listed[i].describe(w)
		w.Close()
	}
	w.Close()
	w.Int("transactions_unlisted", t.unlisted)
}

func counts[T enum.Named](w *report.Writer, key string, byValue []int64) {
	w.Group(key)
	for v, n := range byValue {
		if n > 0 {
			w.Int(T(v).String(), n)
		}
	}
	w.Close()
}
