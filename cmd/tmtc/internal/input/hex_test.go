package input

import (
	"fmt"
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for _, in := range []string{
		"fe fa 30 04 00 41",
		"FEFA30040041\n",
		"fefa 3004 0041",
		"\x1b[1;31mfe\x1b[0mfa 3004 0041",
		"fefa30 04 00 41\n",
		"fefa 30 04\n00 41\n",
		"0xFE,0xfa, 0X30, 0x4,0x0,\t0x41,\n",
		"0xfefa3004 0x0041",
		"fe;fa;30;04;00;41",
		"fe:fa:30:\n04:00:41\n",
		"FE-FA-30-04-00-41",
		"# caf\xe9 \x85 12\rfe fa 30 # 99\r\r04 00// 98\r41#97",
		"\xef\xbb\xbffe\u00a0fa\u200b 30\u300004\r\n00 41\r\n\x1a",
		"\xff\xfef\x00e\x00f\x00a\x003\x000\x00\n\x000\x004\x000\x000\x004\x001\x00",
		"\x00f\x00e\x00f\x00a\x003\x000\x00\n\x000\x004\x000\x000\x004\x001",
		"unsigned char a[] = {\n  0xfe, 0xfa, 0x30,\n  0x04, 0x00, 0x41\n};\nunsigned int a_len = 6;\n",
		"static const uint8_t a[6] = /* 12\n34 */\n{0xfe, 0xfa/**/, 0x30, 0x04, 0x00, 0x41}; // end",
		"a := []byte{0xfe, 0xfa, 0x30, 0x04, 0x00, 0x41}",
		"a = [0xfe, 0xfa, 0x30, 0x04, 0x00, 0x41]",
		"00000000: fefa 3004 0041                           ..0..A\n",
		"00000000: fefa 3004 0041 ..0..A\n",
		"00000000: fefa 3004 0041  ..0..A # comment\n",
		"00000000: fefa 3004 0041  ..1..B\n",
		"00000000: fefa3004 0041  ..0..A\n",
		"00000000  fe fa 30 04 00 41   |..0..A|\n00000006\n",
		"00000040  fe fa 30 04 00 41   |..0..A|\n",
		"00000000 fe fa 30 04 00 41 |..0..A|\n",
		"0000   fe fa 30 04 00 41   ..0..A\n",
		"0000   fe fa 30\n\n0003   04 00 41\n",
		"f000 fe fa 30\nf003 04 00 41\n",
		"\t0x0000:  fefa 3004\n# between\n\t0x0004:  0041\n",
		"0000: 0xfe, 0xfa, 0x30\n0003: 0x04, 0x00, 0x41 # end\n",
		"0: fe fa\n0: 30 04\n00 41\n",
		"fe fa\n000000 30 04  >0.<\n000002\n0041\n",
	} {
		check(t, in, Auto, Hex, "\xfe\xfa\x30\x04\x00\x41")
	}
}

func TestDataThatLooksLikeOffsets(t *testing.T) {
	check(t, "1864 C001 0006 29 11 01\n", Auto, Hex, "\x18\x64\xc0\x01\x00\x06\x29\x11\x01")
	check(t, "1acffc1d 08 81\n1acffc1d 08 82\n", Auto, Hex, "\x1a\xcf\xfc\x1d\x08\x81\x1a\xcf\xfc\x1d\x08\x82")
	check(t, "0000 0001\n0070 0003\n0072 0005\n", Auto, Hex, "\x00\x00\x00\x01\x00\x70\x00\x03\x00\x72\x00\x05")
	check(t, "0: 33 33 33 33 33 33 33 33  33 33 33\n", Auto, Hex, "33333333333")
}

func TestRepeats(t *testing.T) {
	check(t, "000000 61 62\n*\n000010 63\n000011\n", Auto, Hex, strings.Repeat("ab", 8)+"c")
	check(t, "0000000 61 62\n*\n0000010\n", Auto, Hex, strings.Repeat("ab", 4))
	check(t, "0000000 61 62\n*\n0000010 63 64\n0000012 63 64\n*\n0000018 65 66\n0000020\n", Auto, Hex, "abababababcdcdcdcdef")
	check(t, "00000000  61 62  |ab|\n*\n00000005\n", Auto, Hex, "ababa")
}

func TestBadLines(t *testing.T) {
	for _, c := range []struct{ in, want, fault string }{
		{"61 6O 63\n64\n", "d", `line 1: hex: "6O" is not hex`},
		{"61\n62 6 3\n64\n", "ad", `line 2: hex: "6" has an odd`},
		{"Pass 12, station B\n61 62\n", "ab", `line 1: hex: "Pass"`},
		{"# a note\x00\n61\n\a[65\n66", "af", `line 3: hex: "\a" is not hex`},
		{"61 62 63 64\n65\x00\n", "abcd", "line 2: hex: line holds a zero byte"},
		{"61 62 6\u0441\n", "", "line 1: hex:"},
		{"12:30:05 61 62\n", "", `line 1: hex: "12:30:05" may be a time`},
		{"61:62-63\n", "", "line 1: hex:"},
		{"x[] = {10, 20}\n", "", `line 1: hex: "10" is in brackets`},
		{"61\n*\n62\n", "ab", "line 2: hex: * stands for repeated"},
		{"61 /* 62\n63\n", "a", "line 1: hex: /* comment"},
		{"0: 61\n1: 6x\n2: 63\n", "ac", `line 2: hex: "6x"`},
		{"0: 61\nl: 62\n2: 63\n", "ac", `line 2: hex: "l:"`},
		{"0000  61 6x\n0002  63 64\n", "cd", `line 1: hex: "6x"`},
		{"00: 61\n01: 62\n03: 63\n", "abc", "line 3: hex: offset 03 should be 02"},
		{"0000  61 62\n0002  6364\n", "ab", "line 2: hex: this is a dump of words"},
		{"0: 61\n*\n", "a", "line 2: hex: the offsets around *"},
		{"0: 61 62\n*\n5: 63\n", "abc", "line 2: hex: the offsets around *"},
		{"0: 61\n*\nffffffffffff: 62\n", "ab", "line 2: hex: * stands for more"},
		{"0000000 6261 6463\n*\n0000010\n", "", "line 1: hex: this is a dump of words"},
		{"0000000 141 142\n0000002\n", "", "line 1: hex: this dump is in octal"},
		{"0000000  97  98\n0000002\n", "", "line 1: hex: this dump is in octal"},
		{"00000000: 01100001 01100010  ab\n", "", "line 1: hex: this dump is in octal"},
		{"0: 01020304  ....\n4: 64636261  abcd\n", "", "line 1: hex: the words of this dump are byte-swapped"},
		{"0: 01020304  ....\n", "", "line 1: hex: nothing shows"},
		{"0: " + strings.Repeat("61 ", pieceLen) + "\n62", "b", "line 1: hex: a line with an offset is longer"},
	} {
		check(t, c.in, Auto, Hex, c.want, c.fault)
	}
}

func TestSwapThatShowsLate(t *testing.T) {
	var in strings.Builder
	for i := range 100 {
		fmt.Fprintf(&in, "%04x: 0102  ..\n", 2*i)
	}
	in.WriteString("00c8: 6261  ab\n00ca: 6261  ab\n")
	check(t, in.String(), Auto, Hex, strings.Repeat("\x01\x02", 100), "line 101: hex: the text column shows")
}

func TestLongLines(t *testing.T) {
	const n = pieceLen + 3
	want := strings.Repeat("a", n)
	for _, unit := range []string{"61", "61 ", "0x61, ", "61:"} {
		check(t, " "+strings.Repeat(unit, n)+"\nzz", Auto, Hex, want, "line 2")
	}
	check(t, "61 62 63 64 # "+strings.Repeat("65 ", n)+"\n66", Auto, Hex, "abcdf")
	check(t, "0: 61 # "+strings.Repeat("65 ", n)+"\n1: 62", Hex, Hex, "ab")
	check(t, strings.Repeat("61 ", n)+"6x "+strings.Repeat("61 ", n)+"6y", Auto, Hex, want+want, `line 1: hex: "6x"`)
}
