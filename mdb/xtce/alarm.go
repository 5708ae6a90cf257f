package xtce

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/mdb"
)

var (
	levels = map[string]mdb.Level{
		"normal": mdb.Normal, "watch": mdb.Watch, "warning": mdb.Warning,
		"distress": mdb.Distress, "critical": mdb.Critical, "severe": mdb.Severe,
	}
	rangeForms = map[string]bool{"": false, "outside": false, "inside": true}
)

// alarms reads the limits of a type. If one cannot be read none is kept, since
// the rest could call a value normal that is not.
func (r *reader) alarms(t *mdb.Type, n *node, s scope) {
	const loss = "no alarm is checked"
	list, usual := n.child("ContextAlarmList"), n.child("DefaultAlarm")
	if list == nil && usual == nil {
		return
	}
	ok := r.part(list, loss, func() {
		for k := range list.each("ContextAlarm") {
			t.Alarms = append(t.Alarms, mdb.Alarm{When: r.context(k, s), Limits: r.limits(t, k)})
		}
	})
	ok = r.part(usual, loss, func() {
		if limits := r.limits(t, usual); limits != nil {
			t.Alarms = append(t.Alarms, mdb.Alarm{Limits: limits})
		}
	}) && ok
	if !ok {
		t.Alarms = nil
	}
}

func (r *reader) limits(t *mdb.Type, n *node) (limits []mdb.Limit) {
	if r.whole(n, n.or("minViolations", "1")) > 1 || r.whole(n, n.or("minConformance", "1")) > 1 {
		r.note(n, "minViolations and minConformance are not counted: each value is checked alone")
	}
	add := func(k *node, level mdb.Level, inside bool) {
		if span := r.span(k); bounded(span) {
			limits = append(limits, mdb.Limit{Level: level, Ranges: []mdb.Range{span}, Inside: inside})
		}
	}
	if t.Class == mdb.Enumerated {
		limits = r.labelLimits(t, n)
	} else if t.Class == mdb.Number || t.Class == mdb.Time && t.Clock.Epoch == nil {
		static := n.child("StaticAlarmRanges")
		inside := keyword(r, static, "alarmForm", rangeForms)
		inside = keyword(r, static, "rangeForm", rangeForms) || inside
		for k := range static.each("WatchRange", "WarningRange", "DistressRange", "CriticalRange", "SevereRange") {
			add(k, levels[plain(strings.TrimSuffix(k.name, "Range"))], inside)
		}
	}
	if r.flag(n, "disabled", false) {
		return nil
	}
	return limits
}

func (r *reader) labelLimits(t *mdb.Type, n *node) (limits []mdb.Limit) {
	var listed []string
	for k := range n.child("EnumerationAlarmList").each("EnumerationAlarm") {
		label, ok := k.attr("enumerationLabel")
		value := k.get("enumerationValue") // XTCE 1.1: a label, or its number
		if !ok {
			label = value
		}
		r.spend(k, len(t.Labels)/8)
		l := mdb.Limit{Level: keyword(r, k, "alarmLevel", levels), Inside: true}
		switch {
		case slices.ContainsFunc(t.Labels, func(l mdb.Label) bool { return l.Text == label }):
			l.Labels, listed = []string{label}, append(listed, label)
		case !ok && value != "" && n.get("defaultAlarmLevel") == "":
			v := r.number(k, value)
			l.Ranges = []mdb.Range{{Min: v, Max: v}}
		default:
			r.fail(k, "there is no label %s", text.Quote(cmp.Or(label, value)))
		}
		limits = append(limits, l)
	}
	if n.get("defaultAlarmLevel") != "" {
		limits = append(limits, mdb.Limit{Level: keyword(r, n, "defaultAlarmLevel", levels), Labels: listed})
	}
	return limits
}
