package mdb

import (
	"cmp"
	"slices"
)

// A labelIndex finds labels by value and by text. Nil has none.
type labelIndex struct {
	list   []Label
	sorted []Label        // by Min, if the list is long and no two overlap
	byText map[string]int // if it is long: the first index, negated less one if there are more
}

// A labelKey identifies a slice of labels, which many types may share.
type labelKey struct {
	first *Label
	n     int
}

const fewLabels = 8

func (pr *preparer) indexLabels(list []Label) *labelIndex {
	if len(list) == 0 {
		return nil
	}
	if len(list) <= fewLabels {
		return &labelIndex{list: list}
	}
	key := labelKey{&list[0], len(list)}
	if x := pr.labels[key]; x != nil {
		return x
	}
	x := &labelIndex{list: list, byText: make(map[string]int, len(list))}
	pr.labels[key] = x
	for i, l := range list {
		if first, again := x.byText[l.Text]; !again {
			x.byText[l.Text] = i
		} else if first >= 0 {
			x.byText[l.Text] = -first - 1
		}
	}
	sorted := slices.SortedFunc(slices.Values(list), func(a, b Label) int { return cmp.Compare(a.Min, b.Min) })
	for i, l := range sorted {
		if l.Max < l.Min || i > 0 && l.Min <= sorted[i-1].Max {
			return x
		}
	}
	x.sorted = sorted
	return x
}

// text returns the label of a raw value.
func (x *labelIndex) text(raw Value) (string, bool) {
	n, ok := raw.Int()
	if raw.kind == KindUint {
		n, ok = int64(raw.n), true
	}
	if x == nil || !ok {
		return "", false
	}
	if x.sorted != nil {
		i, _ := slices.BinarySearchFunc(x.sorted, n, func(l Label, n int64) int { return cmp.Compare(l.Max, n) })
		if i < len(x.sorted) && x.sorted[i].Min <= n {
			return x.sorted[i].Text, true
		}
		return "", false
	}
	for _, l := range x.list {
		// This also holds for a range of uint64 that crosses 2⁶³.
		if uint64(n-l.Min) <= uint64(l.Max-l.Min) && (l.Min <= l.Max || raw.kind == KindUint && l.Max < 0 && l.Min >= 0) {
			return l.Text, true
		}
	}
	return "", false
}

// find returns the first label with this text, and whether no other has it.
func (x *labelIndex) find(text string) (l *Label, only bool) {
	if x == nil {
		return nil, false
	}
	if x.byText != nil {
		switch i, ok := x.byText[text]; {
		case !ok:
			return nil, false
		case i < 0:
			return &x.list[-i-1], false
		default:
			return &x.list[i], true
		}
	}
	for i := range x.list {
		if x.list[i].Text == text {
			if l != nil {
				return l, false
			}
			l = &x.list[i]
		}
	}
	return l, l != nil
}

// labelValue returns the raw value that stands for l in t.
func (t *Type) labelValue(l *Label) Value {
	if t.Encoding.Form == Unsigned && t.bits == 64 {
		return Uint(uint64(l.Min))
	}
	return Int(l.Min)
}
