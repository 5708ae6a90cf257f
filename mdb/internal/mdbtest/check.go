package mdbtest

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/mdb"
)

type checker struct {
	t                *testing.T
	corrections      map[string]any
	values, failures int
}

// failf reports the first few differences, since one fault tends to cause thousands.
func (k *checker) failf(format string, args ...any) {
	k.t.Helper()
	if k.failures++; k.failures <= 20 {
		k.t.Errorf("%.400s", fmt.Sprintf(format, args...))
	}
}

// outcome names the result of Decode as the expected files do.
func outcome(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, mdb.ErrUnrecognized):
		return "unrecognized"
	case errors.Is(err, tmtc.ErrConfig):
		return "unusable"
	}
	return "malformed"
}

func (k *checker) record(what string, d *mdb.Decoder, b []byte, w expectation) {
	k.t.Helper()
	at := fmt.Sprintf("%s %d (%s)", what, w.Index, w.Container)
	r, err := d.Decode(b)
	if outcome(err) != w.Error {
		k.failf("%s: error %v, want %q", at, err, w.Error)
	}
	if err != nil || w.Error != "" {
		return
	}
	if c := r.Container(); c.Name != w.Container || w.SPID != 0 && c.ID != w.SPID {
		k.failf("%s: container %s (%d), want number %d", at, c.Name, c.ID, w.SPID)
		return
	}
	if w.UnreadBits != nil && r.UnreadBits() != *w.UnreadBits {
		k.failf("%s: %d bits unread, want %d", at, r.UnreadBits(), *w.UnreadBits)
	}
	raw, values, alarms := map[string][]mdb.Value{}, map[string][]mdb.Value{}, map[string][]mdb.Value{}
	for f := range r.All {
		name := f.Name()
		raw[name], values[name] = append(raw[name], f.Raw()), append(values[name], f.Value())
		if level := f.Alarm(); level != mdb.Unchecked {
			alarms[name] = append(alarms[name], mdb.Text(level.String()))
		}
	}
	k.compare(at+": raw", raw, w.Raw, 0)
	want := map[string]any{}
	for name, v := range w.Raw {
		if eng, differs := w.Values[name]; differs {
			v = eng
		}
		if corrected, ok := k.corrections[name]; ok {
			v = corrected
		}
		want[name] = v
	}
	for name := range w.Unsure {
		delete(want, name)
		delete(values, name)
	}
	k.compare(at+": value", values, want, 1e-6)
	if w.Alarms != nil {
		k.compare(at+": alarm", alarms, w.Alarms, 0)
	}
}

func (k *checker) compare(at string, got map[string][]mdb.Value, want map[string]any, tolerance float64) {
	k.t.Helper()
	for name, w := range want {
		list, isList := w.([]any)
		if !isList {
			list = []any{w}
		}
		k.values += len(list)
		if !slices.EqualFunc(got[name], list, func(v mdb.Value, w any) bool { return same(v, w, tolerance) }) {
			k.failf("%s of %s is %.150s, want %v", at, name, fmt.Sprint(got[name]), w)
		}
	}
	for name, v := range got {
		if _, ok := want[name]; !ok {
			k.failf("%s of %s is %v, want none at all", at, name, v)
		}
	}
}

func same(v mdb.Value, want any, tolerance float64) bool {
	switch w := want.(type) {
	case nil:
		return v.Kind() == mdb.KindNone
	case bool:
		return v.Equal(mdb.Bool(w))
	case string:
		if v.Kind() == mdb.KindTime {
			t, err := time.Parse(time.RFC3339Nano, w)
			return err == nil && v.Time().Sub(t).Abs() < time.Millisecond // the files give no more
		}
		return (v.Kind() == mdb.KindText || v.Kind() == mdb.KindBytes) && v.String() == w
	case json.Number:
		if _, err := w.Int64(); v.Kind() != mdb.KindFloat && (err == nil || len(w) >= 19 && len(w) <= 20 && v.Kind() == mdb.KindUint) {
			return v.String() == string(w) && v.Kind() != mdb.KindText && v.Kind() != mdb.KindBytes
		}
		f, isNumber := v.Float()
		g, err := w.Float64()
		return isNumber && err == nil && math.Abs(f-g) <= tolerance*math.Abs(g)
	}
	return false
}

func (k *checker) commands(db *mdb.Database, file []byte) int {
	k.t.Helper()
	var list []struct {
		Name, Hex        string
		Args, Parameters json.RawMessage
		Count            uint16
		Error            bool
	}
	if err := json.Unmarshal(file, &list); err != nil || len(list) == 0 {
		k.t.Fatalf("%d commands: %v", len(list), err)
	}
	var e mdb.Encoder
	for i, w := range list {
		c, err := db.Command(w.Name)
		if err != nil {
			k.failf("command %d: %v", i, err)
			continue
		}
		e.Count = w.Count
		b, err := e.Append(nil, c, append(k.args(w.Args), k.args(w.Parameters)...)...)
		switch {
		case w.Error && !errors.Is(err, tmtc.ErrValue):
			k.failf("command %d (%s) gives %x, %v; want an argument refused", i, w.Name, b, err)
		case !w.Error && (err != nil || hex.EncodeToString(b) != w.Hex):
			k.failf("command %d (%s) gives %v, %x; want %s", i, w.Name, err, b, w.Hex)
		}
	}
	return len(list)
}

func (k *checker) args(object json.RawMessage) []mdb.Arg {
	if object == nil {
		return nil
	}
	args, err := mdb.JSONArgs(object)
	if err != nil {
		k.t.Fatal(err)
	}
	return args
}
