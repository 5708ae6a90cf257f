package lampcmd_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	. "github.com/tmtc/tmtc/lampcmd"
)

// The bytes were worked out from table 30.
func TestDefaults(t *testing.T) {
	var want Params
	copy(want[:], testkit.Hex(t, `
		54 33 1e 05 14 0e 12 ff 01 03  01 03 59 af 37 06 76 00 00 64
		1b 58 00 00 00 00 00 00 00 00  00 00 00 00 06 06 40 40 c0 c0
		8e 2d 05 0c 3a 98 3a d0 b8 04  05 bc 05 ba c7 05 dc dc d7 d7
		e0 d7 00 00 00 3c 02`))
	if got := DefaultParams(); got != want {
		t.Errorf("defaults\n% x, want\n% x", got, want)
	}
	want[9], want[11], want[12], want[37], want[38] = 7, 0, 43, 192, 64
	if got := HardcodedParams(); got != want {
		t.Errorf("hard-coded\n% x, want\n% x", got, want)
	}
}

func TestFields(t *testing.T) {
	var all Params
	for f := range new(Params).All {
		if got, _ := LookupParam("p_" + f.String()); got != f {
			t.Errorf("%v is looked up as %v", f, got)
		}
		if all.Get(f) != 0 {
			t.Errorf("%v overlaps an earlier field", f)
		}
		if err := all.Set(f, f.Max()); err != nil || all.Get(f) != f.Max() || all[f.Index()] == 0 {
			t.Errorf("%v: %v", f, err)
		}
		if f.Max() < 0xffff && !errors.Is(all.Set(f, f.Max()+1), tmtc.ErrValue) {
			t.Errorf("%v takes too much", f)
		}
	}
	spare := map[int]byte{0: 0x88, 1: 0x88, 9: 0xf0, 10: 0xfe, 11: 0xfc, 34: 0xf0, 35: 0xf0, 67: 0xff, 68: 0xff}
	for i, b := range all[:MaxParamIndex+1] {
		if b != ^spare[i] {
			t.Errorf("byte %d has the fields %#x", i, b)
		}
	}
	if _, ok := LookupParam("P_"); ok || all.Get(200) != 0 || !errors.Is(all.Set(200, 0), tmtc.ErrUnknown) {
		t.Error("an unknown parameter is taken")
	}
}

func TestParamsBinary(t *testing.T) {
	p, q := DefaultParams(), Params{}
	b, _ := testkit.Append(t, p.AppendBinary)
	if err := q.UnmarshalBinary(b); err != nil || q != p || !bytes.Equal(b, p[:]) {
		t.Errorf("%v: % x", err, q)
	}
	if !errors.Is(q.UnmarshalBinary(b[1:]), tmtc.ErrShort) || !errors.Is(q.UnmarshalBinary(append(b, 0)), tmtc.ErrLength) {
		t.Error("a wrong size is taken")
	}
}

func TestVote(t *testing.T) {
	for _, tt := range []struct {
		a, b, c, want Params
		code          ErrorCode
	}{
		{Params{1, 2}, Params{1, 2}, Params{1, 2}, Params{1, 2}, 0},
		{Params{0, 2}, Params{1, 2}, Params{1, 2}, Params{1, 2}, 0xb7},
		{Params{1, 2}, Params{1, 0}, Params{0, 2}, Params{1, 2}, 0xb8},
		{Params{1, 2}, Params{1, 2}, Params{1, 3}, Params{1, 2}, 0xb9},
		{Params{1, 0}, Params{2, 5}, Params{3, 5}, Params{9, 5}, 0xba},
	} {
		p := Params{9, 9}
		if code, _ := CodeOf(p.Vote(&tt.a, &tt.b, &tt.c)); code != tt.code || p != tt.want {
			t.Errorf("%v %v %v: %v, %v", tt.a[:2], tt.b[:2], tt.c[:2], p[:2], code)
		}
	}
}

func TestParamChanges(t *testing.T) {
	from, to := HardcodedParams(), DefaultParams()
	to[MaxParamIndex] = 1
	cmds, err := AppendParamChanges(nil, &from, &to)
	if err != nil || len(cmds) != 2*6 {
		t.Fatalf("%v, %v", cmds, err)
	}
	for i := 0; i < len(cmds); i += 2 {
		if conf, _ := cmds[i].Confirmation(); cmds[i].Op != OpSetParam || cmds[i+1] != conf {
			t.Errorf("%v, then %v", cmds[i], cmds[i+1])
		}
		from[cmds[i].Index] = cmds[i].Value
	}
	if from != to {
		t.Errorf("the commands give % x", from)
	}
	to[0]++
	to[MaxParamIndex+1]++
	if cmds, err := AppendParamChanges(nil, &from, &to); cmds != nil || !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("a change in the padding: %v, %v", cmds, err)
	}
}
