package mdb_test

import (
	"bytes"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
)

func clock(bits int, c mdb.Clock) *mdb.Type {
	return with(unsigned(bits), func(t *mdb.Type) { t.Class, t.Clock = mdb.Time, c })
}

func calibrated(c mdb.Calibrator) *mdb.Type {
	return with(unsigned(8), func(t *mdb.Type) { t.Calibrator = c })
}

// Each row is decoded and, unless it is marked, encoded back.
func TestTypes(t *testing.T) {
	unix, gps := new(timecode.UnixEpoch()), new(timecode.GPSEpoch())
	curve := func(step, extrapolate bool) *mdb.Type {
		return calibrated(&mdb.Spline{Points: []mdb.Point{{X: 20, Y: 3}, {X: 10, Y: 1}, {X: 30, Y: 7}}, Step: step, Extrapolate: extrapolate})
	}
	bits := func(n int) mdb.Size { return mdb.Size{N: n} }
	const decodeOnly = true
	for _, c := range []struct {
		t          *mdb.Type
		hex, want  string
		decodeOnly bool
	}{
		{unsigned(64), "ffffffffffffffff", "18446744073709551615", false},
		{number(mdb.TwosComplement, 64), "8000000000000000", "-9223372036854775808", false},
		{number(mdb.OnesComplement, 8), "80", "-127", false},
		{number(mdb.SignMagnitude, 8), "81", "-1", false},
		{number(mdb.BCD, 16), "0409", "49", false},
		{number(mdb.PackedBCD, 16), "1984", "1984", false},
		{number(mdb.PackedBCD, 8), "1a", "none", decodeOnly},
		{with(unsigned(24), func(t *mdb.Type) { t.Encoding.LittleEndian = true }), "030201", "66051", false},
		{with(unsigned(8), func(t *mdb.Type) { t.Encoding.ReverseBits = true }), "c0", "3", false},
		{number(mdb.IEEE754, 16), "7bff", "65504", false},
		{number(mdb.IEEE754, 16), "c000", "-2", false},
		{number(mdb.IEEE754, 16), "0001", "5.9604645e-08", false},
		{number(mdb.IEEE754, 32), "3dcccccd", "0.1", false},
		// From the tables of MIL-STD-1750A, 4.1.5 and 4.1.6.
		{number(mdb.MIL1750A, 32), "50000004", "10", false},
		{number(mdb.MIL1750A, 32), "400000ff", "0.25", false},
		{number(mdb.MIL1750A, 32), "80000000", "-1", false},
		{number(mdb.MIL1750A, 32), "a0000004", "-12", false},
		{number(mdb.MIL1750A, 48), "a00000ff0000", "-0.375", false},
		{number(mdb.MIL1750A, 48), "400000270001", "274877906945", false},

		{calibrated(mdb.Polynomial{-1, 0.5}), "07", "2.5", false},
		{calibrated(mdb.Polynomial{0, 0, 2}), "03", "18", decodeOnly},
		{calibrated(mdb.Logarithmic{0.5, 7}), "01", "2", decodeOnly},
		{calibrated(mdb.Logarithmic{0.5, 7}), "00", "none", decodeOnly},
		{calibrated(mdb.Formula{{Number: 2}, {Op: "x"}, {Op: "-"}, {Op: "abs"}, {Op: "dup"}, {Op: "*"}}), "05", "9", decodeOnly},
		{calibrated(mdb.Formula{{Op: "x"}, {Op: "1/x"}}), "00", "none", decodeOnly},
		{curve(false, false), "19", "5", decodeOnly},
		{curve(false, false), "1e", "7", decodeOnly},
		{curve(false, false), "1f", "none", decodeOnly},
		{curve(false, true), "00", "-1", decodeOnly},
		{curve(true, false), "1d", "3", decodeOnly},

		{labelled(8, "OFF", "ON"), "01", "ON", false},
		{labelled(8, "1", "2"), "00", "1", false},
		{labelled(8, "OFF", "ON"), "02", "none", decodeOnly},
		{labelled(8, "a", "b", "c", "d", "e", "f", "g", "h", "i", "j"), "09", "j", false},
		{with(labelled(8), func(t *mdb.Type) { t.Labels = []mdb.Label{{Min: 4, Max: 9, Text: "MID"}} }), "09", "MID", decodeOnly},
		{with(unsigned(8), func(t *mdb.Type) { t.Class = mdb.Boolean }), "01", "true", false},
		{with(unsigned(8), func(t *mdb.Type) { t.Class = mdb.String }), "ff", "255", false},
		{with(text(mdb.Encoding{Form: mdb.UTF8, Size: bits(24)}), func(t *mdb.Type) { t.Class = mdb.Number }), "312e35", "1.5", decodeOnly},

		{text(mdb.Encoding{Form: mdb.Octets, Size: bits(16)}), "00ff", "00ff", false},
		{text(mdb.Encoding{Form: mdb.Octets, Size: mdb.Size{Rest: true}}), "010203", "010203", false},
		{text(mdb.Encoding{Form: mdb.UTF8, Size: bits(32), TrimZeros: true}), "61620000", "ab", false},
		{text(mdb.Encoding{Form: mdb.UTF8, Size: bits(32), Terminator: []byte{';'}}), "613b0000", "a", false},
		{text(mdb.Encoding{Form: mdb.UTF8, Size: bits(16), Terminator: []byte{0}}), "6162", "ab", false},
		{text(mdb.Encoding{Form: mdb.UTF8, Terminator: []byte{0}}), "616200", "ab", false},
		{text(mdb.Encoding{Form: mdb.UTF8, LengthBits: 16}), "00026162", "ab", false},
		{text(mdb.Encoding{Form: mdb.UTF8, LengthBits: 8, Size: bits(32)}), "01610000", "a", false},
		{text(mdb.Encoding{Form: mdb.UTF16, Terminator: []byte{0, 0}}), "01000061d83dde000000", "Āa😀", false},
		{text(mdb.Encoding{Form: mdb.UTF16, Size: bits(32)}), "fffe6100", "a", decodeOnly},
		{text(mdb.Encoding{Form: mdb.Latin1, Size: bits(16)}), "b043", "°C", false},

		{clock(32, mdb.Clock{Epoch: gps}), "41cc9d5a", "2014-12-29T22:50:50.000Z", false},
		{clock(48, mdb.Clock{Epoch: unix, Tick: 0.001}), "0136dfc70bac", "2012-04-23T15:17:05.580Z", false},
		{clock(64, mdb.Clock{Epoch: unix, Tick: 1e-9}), "17979cfe3d85cd15", "2023-11-14T22:13:20.123456789Z", false},
		{clock(8, mdb.Clock{Epoch: unix, Tick: 86400, Offset: 0.5}), "02", "1970-01-03T00:00:00.500Z", false},
		{clock(8, mdb.Clock{Epoch: unix, Offset: -10}), "00", "1969-12-31T23:59:50.000Z", decodeOnly},
		{clock(48, mdb.Clock{Tick: 1.0 / 65536}), "000000058000", "5.5", false},
		{clock(64, mdb.Clock{Epoch: unix}), "3c31abf500000000", "none", decodeOnly},
		{clock(64, mdb.Clock{Epoch: unix, Code: mdb.SecondsMicros}), "0000003c00000007", "1970-01-01T00:01:00.000007Z", false},
		{clock(64, mdb.Clock{Epoch: unix, Code: mdb.DaySegmented}), "0001000003e90002", "1970-01-02T00:00:01.001002Z", false},
		{clock(48, mdb.Clock{Code: mdb.DaySegmented}), "0001000001f4", "86400.5", false},
	} {
		db := prepared(t, layout(mdb.Entry{Parameter: param("x", c.t)}))
		d, b := decoder(t, db), testkit.Hex(t, c.hex)
		if got := show(d, b); got != "x="+c.want {
			t.Errorf("%v %v %s gives %s, want %s", c.t.Class, c.t.Encoding.Form, c.hex, got, c.want)
		}
		testkit.NoAlloc(t, func() { touch(d, b) })
		if c.decodeOnly {
			continue
		}
		var e mdb.Encoder
		r, _ := d.Decode(b)
		f, _ := r.Lookup("x")
		for _, v := range []mdb.Value{mdb.Text(c.want), f.Value(), mdb.Raw(f.Raw())} {
			if got, err := e.Append(nil, db.Commands[0], mdb.Arg{Name: "x", Value: v}); !bytes.Equal(got, b) {
				t.Errorf("%v %v %v encodes as %x, %v; want %s", c.t.Class, c.t.Encoding.Form, v, got, err, c.hex)
			}
		}
	}
}

func touch(d *mdb.Decoder, b []byte) {
	r, _ := d.Decode(b)
	for f := range r.All {
		_, _, _, _ = f.Raw(), f.Value(), f.Alarm(), f.Valid()
	}
}

func TestMisfits(t *testing.T) {
	ranged := func(t *mdb.Type, r ...mdb.Range) *mdb.Type { return with(t, func(t *mdb.Type) { t.Valid = r }) }
	fixed := mdb.Size{N: 16}
	for _, c := range []struct {
		t    *mdb.Type
		v    mdb.Value
		want string
	}{
		{unsigned(3), mdb.Int(8), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Int(-1), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Float(2.5), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Text(""), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Text("1_0"), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Bool(true), "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.Value{}, "must be a whole number from 0 to 7"},
		{unsigned(3), mdb.List(), "must have one value for each time that the command holds it"},
		{unsigned(3), mdb.List(mdb.Int(1), mdb.Int(1)), "must have one value for each time that the command holds it"},
		{unsigned(64), mdb.Text("18446744073709551616"), "must be a whole number from 0 to 18446744073709551615"},
		{unsigned(64), mdb.Text("9007199254740993.0"), "must be a whole number from 0 to 18446744073709551615"},
		{number(mdb.TwosComplement, 8), mdb.Text("0xff"), "must be a whole number from -128 to 127"},
		{number(mdb.SignMagnitude, 8), mdb.Int(-128), "must be a whole number from -127 to 127"},
		{number(mdb.PackedBCD, 8), mdb.Int(100), "must be a whole number from 0 to 99"},
		{number(mdb.IEEE754, 16), mdb.Int(65520), "must be a number within the range of 16-bit IEEE 754"},
		{number(mdb.IEEE754, 32), mdb.Float(1e39), "must be a number within the range of 32-bit IEEE 754"},
		{number(mdb.IEEE754, 64), mdb.Float(math.NaN()), "must be a number within the range of 64-bit IEEE 754"},
		{number(mdb.MIL1750A, 32), mdb.Float(0x1p127), "must be a number within the range of 32-bit MIL-STD-1750A"},
		{ranged(unsigned(8), between(10, 90)...), mdb.Int(91), "must be a whole number from 10 to 90"},
		{ranged(unsigned(8), between(10, 90)...), mdb.Raw(mdb.Int(91)), "must be a whole number from 10 to 90"},
		{ranged(unsigned(8), mdb.Range{Min: mdb.Int(0), MinOpen: true}), mdb.Int(0), "must be a whole number above 0 and from 0 to 255"},
		{ranged(calibrated(mdb.Polynomial{0, 2}), between(0, 9)...), mdb.Raw(mdb.Int(5)), "must be a number from 0 to 9 whose raw value is from 0 to 255"},
		{calibrated(mdb.Polynomial{0, 2}), mdb.Int(511), "must be a number whose raw value is from 0 to 255"},
		{calibrated(mdb.Polynomial{0, 1, 1}), mdb.Int(2), "has a calibration that cannot be applied to it that way round"},
		{labelled(8, "OFF", "ON"), mdb.Text("on"), "must be one of OFF, ON"},
		{labelled(8, "OFF", "ON"), mdb.Int(2), "must be one of OFF, ON"},
		{labelled(8, "OFF", "ON"), mdb.Raw(mdb.Int(2)), "must be one of OFF, ON"},
		{labelled(1, "a", "b", "c"), mdb.Text("c"), "must be one of a, b, c"},
		{with(unsigned(8), func(t *mdb.Type) { t.Class = mdb.Boolean }), mdb.Int(2), "must be true or false"},
		{text(mdb.Encoding{Form: mdb.Octets, Size: fixed}), mdb.Text("01"), "must be binary of 2 bytes"},
		{text(mdb.Encoding{Form: mdb.Octets, Size: fixed}), mdb.Text("010"), "must be binary of 2 bytes"},
		{text(mdb.Encoding{Form: mdb.Octets, Size: fixed}), mdb.Text("010g"), "must be binary of 2 bytes"},
		{text(mdb.Encoding{Form: mdb.Octets, Size: mdb.Size{N: 2}}), mdb.Text("04"), "must be binary of 2 bits"},
		{text(mdb.Encoding{Form: mdb.UTF8, Size: fixed}), mdb.Text("aé"), "must be text of at most 2 bytes"},
		{text(mdb.Encoding{Form: mdb.Latin1, Size: fixed}), mdb.Text("€"), "must be text of at most 2 bytes"},
		{text(mdb.Encoding{Form: mdb.UTF8, LengthBits: 2}), mdb.Text("abcd"), "must be text of at most 3 bytes"},
		{text(mdb.Encoding{Form: mdb.UTF8, Terminator: []byte{';'}}), mdb.Text("a;b"), "must be text without the terminator 0x3b"},
		{text(mdb.Encoding{Form: mdb.UTF8, Terminator: []byte{';'}, TrimZeros: true}), mdb.Text("a;b"), "must be text without the terminator 0x3b"},
		{array(unsigned(1), mdb.Size{N: 2}), mdb.List(mdb.Int(1)), "must be a list of 2, each a whole number from 0 to 1"},
		{clock(8, mdb.Clock{Epoch: new(timecode.UnixEpoch())}), mdb.Instant(time.Unix(256, 0)), "must be a date or a number of seconds whose raw value is from 0 to 255"},
	} {
		db := prepared(t, layout(mdb.Entry{Parameter: param("x", c.t)}))
		var e mdb.Encoder
		encode := func(dst []byte) ([]byte, error) { return e.Append(dst, db.Commands[0], mdb.Arg{Name: "x", Value: c.v}) }
		b, err := testkit.Append(t, encode)
		if pe, ok := errors.AsType[mdb.ParameterError](err); !ok || pe.Parameter().Name != "x" || !errors.Is(err, tmtc.ErrValue) || err.Error() != "mdb: x "+c.want {
			t.Errorf("%v gives %x, %v; want x %s", c.v, b, err, c.want)
		}
		testkit.NoAlloc(t, func() { encode(nil) })
	}
}

func TestCompare(t *testing.T) {
	ordered := []mdb.Value{mdb.Float(math.Inf(-1)), mdb.Float(-0x1p63), mdb.Int(math.MinInt64 + 1), mdb.Float(-0.5), mdb.Uint(0),
		mdb.Float(0x1p53), mdb.Int(1<<53 + 1), mdb.Int(math.MaxInt64), mdb.Float(0x1p63), mdb.Uint(math.MaxUint64), mdb.Float(0x1p64)}
	for i, v := range ordered {
		for j, w := range ordered {
			if c, ok := v.Compare(w); !ok || c != min(max(i-j, -1), 1) {
				t.Errorf("%v against %v gives %d, %v", v, w, c, ok)
			}
		}
		if nan := mdb.Float(math.NaN()); v.Equal(nan) || v.Equal(mdb.Text(v.String())) || v.Equal(mdb.Value{}) {
			t.Errorf("%v equals something that is no number", v)
		}
	}
}
