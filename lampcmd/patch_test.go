package lampcmd_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lampcmd"
)

func segmentAt(address uint32, data ...byte) []lampcmd.Segment {
	return []lampcmd.Segment{{Address: address, Data: data}}
}

// sealedPage returns a page of code with its checksum, worked out bit by bit.
func sealedPage(start uint16, edit func(code []byte)) []byte {
	code := bytes.Repeat([]byte("8051 code, "), 3000)[:lampcmd.PageCodeLen]
	if edit != nil {
		edit(code)
	}
	for _, v := range code {
		start = (start<<1 | start>>15) ^ uint16(v)
	}
	return append(code, byte(start>>8), byte(start))
}

// upload carries out a patch on memory, and returns its loads as address+length.
func upload(t *testing.T, p lampcmd.Patch, memory []byte) (loads []string) {
	t.Helper()
	commands, err := p.AppendCommands(nil)
	if err != nil {
		t.Fatal(err)
	}
	for pair := range slices.Chunk(commands, 2) {
		c := pair[0]
		if _, err := c.AppendFrame(nil); err != nil || c.Check() != nil || c.Memory != p.Memory ||
			pair[1] != (lampcmd.Command{Op: lampcmd.OpConfirm, Confirms: lampcmd.OpLoadMemory}) {
			t.Fatalf("%v, then %v: %v, %v", c, pair[1], err, c.Check())
		}
		copy(memory[c.Address:], c.Data[:c.Length])
		loads = append(loads, fmt.Sprintf("%x+%d", c.Address, c.Length))
	}
	return loads
}

func TestWholePageTakes255Loads(t *testing.T) {
	want := sealedPage(0xf900, nil)
	for _, image := range [][]byte{want, want[:lampcmd.PageCodeLen]} {
		p := lampcmd.Patch{Memory: lampcmd.MemoryEEPROM4, Image: segmentAt(0, image...), ChecksumStart: 0xf900}
		page := make([]byte, len(want))
		loads := upload(t, p, page)
		if sum, ok := p.Checksum(); len(loads) != 255 || !bytes.Equal(page, want) || !ok || sum != uint16(want[0x7f7e])<<8|uint16(want[0x7f7f]) {
			t.Errorf("%d loads, checksum %#x", len(loads), sum)
		}
	}
}

func TestPatchLoads(t *testing.T) {
	const page = lampcmd.MemoryEEPROM2
	change := bytes.Repeat([]byte{7}, 200)
	image, old := segmentAt(0x70, change...), sealedPage(0, nil)
	for _, c := range []struct {
		patch  lampcmd.Patch
		loads  string
		stored bool
		want   []byte
	}{
		{lampcmd.Patch{Memory: lampcmd.MemoryData, Image: append(segmentAt(0xffff, 1), image...)}, "70+128 f0+72 ffff+1", false, nil},
		{lampcmd.Patch{Memory: page, Image: image, NoChecksum: true}, "70+16 80+128 100+56", false, nil},
		{lampcmd.Patch{Memory: page, Image: append(segmentAt(0x7f7e, 1, 2), image...)}, "70+16 80+128 100+56 7f7e+2", true, nil},
		{lampcmd.Patch{Memory: page, Image: image, Base: segmentAt(0, old...)}, "70+16 80+128 100+56 7f7e+2", true,
			sealedPage(0, func(code []byte) { copy(code[0x70:], change) })},
		{lampcmd.Patch{Memory: page, Image: segmentAt(1, 7), Base: segmentAt(3, old[3:0x7f7e]...), Fill: true, FillByte: 0xff}, "0+3 7f7e+2", true,
			sealedPage(0, func(code []byte) { copy(code, "\xff\x07\xff") })},
	} {
		memory := append(slices.Clone(old), make([]byte, 1<<16)...)
		loads := strings.Join(upload(t, c.patch, memory), " ")
		if _, stored := c.patch.Checksum(); loads != c.loads || stored != c.stored || !bytes.HasPrefix(memory, c.want) {
			t.Errorf("loads are %s, want %s; checksum % x", loads, c.loads, memory[0x7f7e:0x7f80])
		}
	}
}

func TestPatchRefusals(t *testing.T) {
	const page = lampcmd.MemoryEEPROM1
	one, whole := segmentAt(0, 1), segmentAt(0, sealedPage(0, nil)...)
	room := make([]lampcmd.Command, 1, 600)
	for _, c := range []struct {
		patch lampcmd.Patch
		want  string
	}{
		{lampcmd.Patch{Memory: page}, "no data"},
		{lampcmd.Patch{Image: one}, "ecMEMORY_INCORRECT_MEMORY_TYPE"},
		{lampcmd.Patch{Memory: lampcmd.MemoryCode, Image: one}, "ecNO_MEMLOAD_INTO_CODE_PROM"},
		{lampcmd.Patch{Memory: lampcmd.MemoryData, Image: one, Fill: true}, "only an EEPROM page"},
		{lampcmd.Patch{Memory: page, Image: segmentAt(0x8000, 1)}, "past the end"},
		{lampcmd.Patch{Memory: page, Image: one, Base: segmentAt(1<<32-1, 1, 2)}, "past the end"},
		{lampcmd.Patch{Memory: page, Image: segmentAt(0x7f80, 1), NoChecksum: true}, "stored parameters"},
		{lampcmd.Patch{Memory: page, Image: append(segmentAt(0, 2), one...)}, "two values"},
		{lampcmd.Patch{Memory: page, Image: one}, "needs all of the page"},
		{lampcmd.Patch{Memory: page, Image: whole, ChecksumStart: 1}, "image's page checksum"},
		{lampcmd.Patch{Memory: page, Image: one, Base: whole, ChecksumStart: 1}, "base's page checksum"},
	} {
		got, err := c.patch.AppendCommands(room)
		testkit.Classed(t, err)
		if _, ok := c.patch.Checksum(); ok || len(got) != 1 || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
		if strings.Contains(c.want, "checksum") != errors.Is(err, tmtc.ErrChecksum) {
			t.Errorf("%v has the wrong class", err)
		}
	}
	testkit.NoAlloc(t, func() {
		lampcmd.Patch{Memory: page, Image: one}.AppendCommands(room)
		lampcmd.Patch{Memory: page, Image: whole}.AppendCommands(room)
	})
}

func ExamplePatch() {
	image, err := lampcmd.ReadSRecords(strings.NewReader("S107007E0102030470\nS9030000FC\n"))
	if err != nil {
		log.Fatal(err)
	}
	commands, err := lampcmd.Patch{Memory: lampcmd.MemoryEEPROM4, Image: image, NoChecksum: true}.AppendCommands(nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range commands {
		fmt.Println(c)
	}
	// Output:
	// LAMEMLD start_address=0x7e length=2 memory_type=eeprom-4 data=0102
	// LACRITCONF opcode=LAMEMLD
	// LAMEMLD start_address=0x80 length=2 memory_type=eeprom-4 data=0304
	// LACRITCONF opcode=LAMEMLD
}
