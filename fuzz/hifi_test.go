package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/hifitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func FuzzHIFIPacket(f *testing.F) {
	const up, down = "1c00 c005 0000 09", "0c00 c000 0000 00"
	for _, hex := range []string{
		up + "08 04 00 01 00 0000 00000001 12345678", up + "08 04 00 70 05 0000 0002 0003ffff 00020000", up + "08 04 00 63 01 0000",
		up + "06 02 00 00 03ffff 00 01 010203040506 d71c", up + "06 02 00 04 000000 00 03 000000 00 cc9c",
		up + "06 05 00 01 000000 0001", up + "06 09 00 00 043fff 00011eae", up + "11 01 00", up + "0e 01 00 0000",
		down + "01 02 00 000000010002 1c00c005 0002 abcd", down + "01 05 00 000000010002 1c00c005 0002",
		down + "03 19 00 000000010002 0404 abcd", down + "05 02 00 000000010002 0011 0022 0102030405060708 0033",
		down + "06 06 00 000000010002 01123456 0001 abcdef01 04a2", down + "06 0a 00 000000010002 01123456 0001 04a2",
		down + "08 06 00 000000010002 0c01 0002", down + "11 02 00 000000010002", down + "15 03 00 000000010002 0009",
	} {
		f.Add(testkit.Hex(f, hex+"0000"), byte(0))
		f.Add(testkit.Hex(f, hex+"0000"), byte(9))
		f.Add(testkit.Hex(f, hex+"0000"), byte(1))
	}
	table := hifitest.Config(hifitc.Direct).Table
	f.Fuzz(func(t *testing.T, b []byte, bits byte) {
		c := hifitc.Config{Table: table, WordLen: bits & 7, WideCount: bits&8 != 0}
		// Memory data has a CRC of its own, and starts at one of these offsets.
		for _, data := range []int{0, 16, 22, 24} {
			b := bytes.Clone(b)
			if end := len(b) - 4; data > 0 && end > data {
				binary.BigEndian.PutUint16(b[end:], crc.CCITT(b[data:end]))
			}
			b = pusRepair(b, pus.CRC)
			hifiCheckCommand(t, c, b)
			hifiCheckReport(t, c, b)
		}
		hifiCheckCommand(t, c, b)
		hifiCheckReport(t, c, b)
	})
}

func hifiCheckCommand(t *testing.T, c hifitc.Config, b []byte) {
	tc, n, err := c.ParseCommand(b)
	testkit.Classed(t, err)
	args := slices.Collect(tc.Args)
	service, subtype := tc.Packet.Service()
	if err != nil || tc.Op == 0 && (service != 8 || subtype != 4) {
		return
	}
	again, err := testkit.Append(t, func(dst []byte) ([]byte, error) {
		switch tc.Op {
		case 0:
			return c.AppendFunction(dst, tc.Header, tc.Function, tc.Data)
		case hifitc.OpLoadPRAM, hifitc.OpLoadMemory:
			return c.AppendLoad(dst, tc.Header, tc.Range.Memory, tc.Range.Address, tc.Data)
		case hifitc.OpDumpMemory:
			return c.AppendDump(dst, tc.Header, tc.Range)
		case hifitc.OpCheckMemory:
			return c.AppendCheck(dst, tc.Header, tc.Range)
		}
		return c.Append(dst, tc.Header, tc.Op, args...)
	})
	hifiSame(t, b[:n], again, len(tc.Data)%2 == 1, err)
}

func hifiCheckReport(t *testing.T, c hifitc.Config, b []byte) {
	r, n, err := c.ParseReport(b)
	if testkit.Classed(t, err); err == nil {
		again, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return c.AppendReport(dst, r) })
		hifiSame(t, b[:n], again, len(r.Data)%2 == 1, err)
	}
}

// hifiSame compares packets but for their spare bits, a pad byte and the CRC.
func hifiSame(t *testing.T, b, again []byte, padded bool, err error) {
	want := bytes.Clone(b)
	if want[9] = 0; want[0]&0x10 == 0 {
		want[6] = 0
	}
	if padded {
		want[len(want)-5] = 0
	}
	if !bytes.Equal(again, pusRepair(want, pus.CRC)) {
		t.Fatalf("%x is written back as %x, %v", b, again, err)
	}
}

func FuzzHIFITable(f *testing.F) {
	csv, err := os.ReadFile(testkit.Path(f, "testdata/hifi/table.csv"))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(csv)
	f.Add([]byte("\ufefftitle\r\n\"Activity\";command;;parameters\r\n3,0;save;;\"a:1 b:63\nc:16=0xffff\"\r\n# x\r\n;;\r\n"))
	f.Add([]byte("command\tsid\tparameters\nreset\t256\tnone\nreset\n"))
	f.Add([]byte("command,parameters\ncopy_memory,direction:16\nforse_boot,\"\n"))
	f.Fuzz(func(t *testing.T, csv []byte) {
		table, err := hifitc.ReadTable(bytes.NewReader(csv))
		testkit.Classed(t, err)
		if _, slow := hifitc.ReadTable(iotest.OneByteReader(bytes.NewReader(csv))); fmt.Sprint(slow) != fmt.Sprint(err) {
			t.Fatalf("%v, but byte by byte %v", err, slow)
		}
		if err != nil {
			if fault, ok := errors.AsType[tmtc.Fault](err); ok && fault.Line < 1 || !ok && !errors.Is(err, tmtc.ErrLimit) {
				t.Fatalf("no line in %v", err)
			}
			return
		}
		saved, _ := table.AppendText(nil)
		back, err := hifitc.ReadTable(bytes.NewReader(saved))
		if err != nil {
			t.Fatalf("%v in\n%s", err, saved)
		}
		for cmd := range hifitc.Opcodes {
			hifiCheckDefinition(t, table, back, cmd)
		}
	})
}

// hifiCheckDefinition encodes a command with one table and decodes it with the other.
func hifiCheckDefinition(t *testing.T, table, back *hifitc.Table, cmd hifitc.Opcode) {
	function, params, err := table.Lookup(cmd, nil)
	if f, p, e := back.Lookup(cmd, nil); f != function || !slices.Equal(p, params) || (e == nil) != (err == nil) {
		t.Fatalf("%v changes when the table is saved", cmd)
	}
	if err != nil {
		return
	}
	var args []hifitc.Arg
	for i, p := range params {
		if !p.Fixed {
			args = append(args, hifitc.Arg{Name: p.Name, Value: 0xf0e1d2c3b4a59687 << (i % 8) >> (64 - p.Bits)})
		}
	}
	b, err := hifitc.Config{Table: table}.Append(nil, hifitc.Header{}, cmd, args...)
	tc, _, perr := hifitc.Config{Table: back}.ParseCommand(b)
	renamed := tc.Op == 0 || cmd == hifitc.OpCopyMemory // by an ambiguous table, or by its direction
	if err != nil || perr != nil || tc.Function != function || !renamed && (tc.Op != cmd || !slices.Equal(slices.Collect(tc.Args), args)) {
		t.Fatalf("%v %v is read as %v %v: %v, %v", cmd, args, tc.Op, slices.Collect(tc.Args), err, perr)
	}
}

// hifiProgram reads each byte as a gap, or as a run of one of a few instructions.
func hifiProgram(script []byte) (p eeprom.Program) {
	at, open := uint32(0), false
	for _, c := range script[:min(len(script), 40)] {
		if c >= 0xf0 {
			at, open = at+uint32(c&15), false
			continue
		}
		if !open {
			p.Segments, open = append(p.Segments, eeprom.Segment{Address: at}), true
		}
		s, n := &p.Segments[len(p.Segments)-1], 1+int(c>>2)
		word := []byte{c & 1, 0, 0, 0, 0, c & 2}
		s.Data, at = append(s.Data, bytes.Repeat(word, n)...), at+uint32(n)
	}
	return p
}

// FuzzHIFIImage builds an image, patches a model memory from it, and damages it.
func FuzzHIFIImage(f *testing.F) {
	long := bytes.Repeat([]byte{0xec, 0xed}, 14)
	f.Add([]byte{8, 1, 0xf3, 40}, []byte{8, 2, 0xf1, 44, 0xf0, 3}, []byte{0, 40, 1}, byte(0))
	f.Add(long, long[1:], []byte{1, 10, 0}, byte(0x8f))
	f.Add([]byte{0}, long, []byte{0, 10, 12}, byte(0x90))
	f.Add([]byte{}, long, []byte{1, 5, 7, 2, 3, 0xff}, byte(0xe0))
	f.Fuzz(func(t *testing.T, before, after, damage []byte, bits byte) {
		c := eeprom.Config{IndexFromOne: bits&1 != 0, LengthInWords: bits&2 != 0, SkipCRCField: bits&4 != 0, CRCFromZero: bits&8 != 0}
		running, next := hifiProgram(before), hifiProgram(after)
		image := make([]byte, 24*eeprom.PageLen)
		end, err := c.Build(image, eeprom.Primary, next)
		if err != nil {
			testkit.Classed(t, err)
			return
		}
		image = image[:end]
		read, err := c.Read(image, eeprom.Primary, nil, nil)
		if m := hifitest.Running(read); err != nil || m.Differing(next) != 0 || len(m) != len(hifitest.Running(next)) {
			t.Fatalf("the program is not read back: %v", err)
		}

		u := eeprom.Update{Delivery: hifitc.Delivery(bits >> 4 & 1), Bridge: int(bits >> 5 & 3)}
		steps, err := u.AppendPatch(nil, running, read)
		if len(running.Segments) == 0 {
			steps, err = u.AppendLoad(nil, read)
		}
		m := hifitest.Running(running)
		differing := m.Differing(next)
		if sent := m.Run(t, hifitest.Config(u.Delivery), steps, next); err != nil || u.Bridge == 0 && sent != differing {
			t.Fatalf("%d words sent where %d differ: %v", sent, differing, err)
		}
		hifiShare(t, c, running, next)
		hifiDamage(t, c, image, read, damage, bits&0x80 != 0)
	})
}

// hifiShare builds both programs, in either order, with a primary partition of one
// page. Each must keep clear of the other.
func hifiShare(t *testing.T, c eeprom.Config, programs ...eeprom.Program) {
	c.SecondaryPage = 1
	for _, order := range [...][2]eeprom.Partition{{0, 1}, {1, 0}} {
		image := make([]byte, 48*eeprom.PageLen)
		var built [2]error
		for _, part := range order {
			_, built[part] = c.Build(image, part, programs[part])
		}
		for part, p := range programs {
			read, err := c.Read(image, eeprom.Partition(part), nil, nil)
			if built[part] != p.Check() || built[part] == nil && (err != nil || hifitest.Running(read).Differing(p) != 0) {
				t.Fatalf("partition %d of %v: built with %v, read with %v", part, order, built[part], err)
			}
		}
	}
}

// hifiDamage takes threes of a page, an offset and a value. Whatever it does, the
// image must fail, at a page within reach, or still hold the same instructions.
func hifiDamage(t *testing.T, c eeprom.Config, image []byte, want eeprom.Program, damage []byte, repair bool) {
	for ; len(damage) >= 3; damage = damage[3:] {
		page := image[int(damage[0])*eeprom.PageLen%len(image):][:eeprom.PageLen]
		page[damage[1]] = damage[2]
		if p, _, _ := c.ParsePage(bytes.Clone(page)); repair {
			c.AppendPage(page[:0], p.Header(), p.Data())
		}
	}
	chain, err := c.Verify(image, eeprom.Primary)
	testkit.Classed(t, err)
	got, rerr := c.Read(image, eeprom.Primary, nil, nil)
	steps, uerr := c.AppendUpload(nil, image, eeprom.Primary)
	if chain.Fault.Err != err || rerr != err || uerr != err || chain.Fault.Offset >= eeprom.ImageLen || err == nil && len(steps) != 18*chain.Pages {
		t.Fatalf("Verify gives %v, Read %v, and AppendUpload %d steps and %v", chain.Fault, rerr, len(steps), uerr)
	}
	// Given time the fuzzer finds damage that a CRC of 16 bits misses, so the CRC is what is compared.
	sum := func(p eeprom.Program) (sum uint16) {
		if !c.CRCFromZero {
			sum = crc.Init
		}
		for _, s := range p.Segments {
			sum = crc.Update(sum, s.Data)
		}
		return sum
	}
	if err == nil && (sum(got) != chain.Header.ProgramCRC || !repair && sum(got) != sum(want)) {
		t.Fatal("a program with the wrong CRC passes")
	}
}
