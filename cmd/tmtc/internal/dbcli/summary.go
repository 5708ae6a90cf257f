package dbcli

import (
	"cmp"
	"strconv"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/mdb"
)

// summarize writes what stats adds for a database.
func (d *decoder) summarize(w *report.Writer) {
	for o, n := range d.counts {
		w.Int(outcome(o).String(), n)
	}
	var names []string
	counts := map[string]int64{} // a MIB can give several containers one name
	for c, n := range d.stats.Containers {
		if counts[c.Name] == 0 {
			names = append(names, c.Name)
		}
		counts[c.Name] += n
	}
	w.Group("containers")
	for _, name := range names {
		w.Int(w.Name(name), counts[name])
	}
	w.Close()

	sharing, taken := map[string]int{}, map[string]int{}
	for g := range d.stats.All {
		sharing[g.Parameter.Name]++
	}
	w.Group("parameters")
	for g := range d.stats.All {
		name := g.Parameter.Name
		if sharing[name] > 1 {
			name = cmp.Or(g.Parameter.Path, g.Database.Name+"/"+name)
		}
		if taken[name]++; taken[name] > 1 {
			name += "#" + strconv.Itoa(taken[name])
		}
		w.Line(w.Name(name))
		writeFigures(w, g)
		w.Close()
	}
	w.Close()
}

func writeFigures(w *report.Writer, g mdb.Figures) {
	w.Int("count", g.Count)
	if w.JSON() || g.Least.Kind() != mdb.KindNone {
		writeValue(w, "least", g.Least)
		writeValue(w, "greatest", g.Greatest)
	}
	t := g.Parameter.Type
	for t.Class == mdb.Array {
		t = t.Element
	}
	if t.Unit != "" && (t.Class == mdb.Number || t.Class == mdb.Time && g.Least.Kind() != mdb.KindTime) {
		w.String("unit", t.Unit)
	}
	if g.NoValue > 0 {
		w.Int("no_value", g.NoValue)
	}
	if g.Invalid > 0 {
		w.Int("invalid", g.Invalid)
	}
	if w.JSON() {
		w.Group("alarms")
		defer w.Close()
	}
	for level, n := range g.Alarms {
		if n > 0 {
			w.Int(mdb.Level(level).String(), n)
		}
	}
}
