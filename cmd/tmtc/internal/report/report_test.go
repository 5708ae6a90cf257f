package report

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func render(asJSON bool, describe func(*Writer)) string {
	var b strings.Builder
	w := New(&b, asJSON)
	w.Record("frame", 16)
	describe(w)
	w.End()
	return b.String()
}

func TestLayout(t *testing.T) {
	describe := func(w *Writer) {
		w.Hex("id", 10, 4)
		w.Group("power")
		w.Float("volts", 4.951, 2, "V")
		w.Remark("raw 7")
		w.Strings("on", nil)
		w.Close()
		w.List("words")
		w.Item()
		Numbers(w, "v", []uint16{1, 2}, 0)
		w.Float("x", math.Inf(1), -1, "")
		w.Close()
		w.Item()
		w.Bytes("b", []byte{0xAB})
		w.Bool("ok", true)
	}
	const text = `16 frame id=0x000a
  power
    volts                     4.95 V (raw 7)
    on                        none
  words
    - v=1,2 x=+Inf
    - b=ab ok=true
`
	const object = `{"record":"frame","offset":16,"id":10,"power":{"volts":4.95,"on":[]},"words":[{"v":[1,2],"x":"+Inf"},{"b":"ab","ok":true}]}` + "\n"
	for asJSON, want := range map[bool]string{false: text, true: object} {
		if got := render(asJSON, describe); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestValuesStayData(t *testing.T) {
	const hostile = "a \"b\"\\\n\x1b[2J\u009b\u202e\U0001F680"
	for _, asJSON := range []bool{false, true} {
		got := strings.TrimSuffix(render(asJSON, func(w *Writer) { w.String("s", hostile) }), "\n")
		if strings.ContainsAny(got, "\n\x1b\u009b\u202e") {
			t.Errorf("%q reaches the terminal", got)
		}
		var back struct{ S string }
		if asJSON && (json.Unmarshal([]byte(got), &back) != nil || back.S != hostile) {
			t.Errorf("%s reads back as %q", got, back.S)
		}
	}
}
