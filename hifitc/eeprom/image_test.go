package eeprom_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/testkit"
)

var plain eeprom.Config

func segment(start uint32, instructions int) eeprom.Segment {
	code := make([]byte, instructions*eeprom.InstructionLen)
	rand.NewChaCha8([32]byte{byte(start), byte(start >> 8)}).Read(code)
	return eeprom.Segment{Address: start, Data: code}
}

func program(segments ...eeprom.Segment) eeprom.Program { return eeprom.Program{Segments: segments} }

// release has the segments of the software's version 4.3, as the manual lists them.
func release() eeprom.Program {
	return program(segment(0, 0x100), segment(0x4000, 0x11a7), segment(0x6000, 0x11eae))
}

func build(t testing.TB, c eeprom.Config, p eeprom.Program) []byte {
	image := make([]byte, eeprom.ImageLen)
	end, err := c.Build(image, eeprom.Primary, p)
	if err != nil {
		t.Fatal(err)
	}
	return image[:end]
}

func TestPack(t *testing.T) {
	code := []eeprom.Instruction{0x010203040506, 0x0708090a0b0c, 0x0d0e0f101112}
	want := []uint32{0x01020304, 0x05060708, 0x090a0b0c, 0x0d0e0f10, 0x11120000}
	words, err := eeprom.Pack(nil, code)
	back, uerr := eeprom.Unpack(nil, words)
	if err != nil || uerr != nil || !slices.Equal(words, want) || !slices.Equal(back, code) {
		t.Errorf("%x, %v; %x, %v", words, err, back, uerr)
	}
	if _, err := eeprom.Pack(nil, []eeprom.Instruction{1 << 48}); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("49 bits: %v", err)
	}
	for n := 1; n <= 2; n++ {
		if _, err := eeprom.Unpack(nil, want[:n]); !errors.Is(err, tmtc.ErrLength) {
			t.Errorf("%d words: %v", n, err)
		}
	}
	testkit.NoAlloc(t, func() { eeprom.Pack(words[:0], code); eeprom.Unpack(back[:0], words) })
}

// The headers were worked out from table 9.2-1 with another implementation of the
// CRC. They pin the stored format.
func TestStoredFormat(t *testing.T) {
	code := testkit.Hex(t, "010203040506 0708090a0b0c 0d0e0f101112")
	p := eeprom.Program{Segments: []eeprom.Segment{{Address: 0x4000, Data: code}}, Entry: 0x4001, BootOption: 0x5a}
	for c, header := range map[eeprom.Config]string{
		plain: "04000003 00000001 00000000 00005a00 00004001 1ece73cf 00001ece",
		{IndexFromOne: true, LengthInWords: true, SkipCRCField: true, CRCFromZero: true}: "04000005 00010001 00000000 00005a00 00004001 5b6515ae 00005b65",
	} {
		want := make([]byte, eeprom.PageLen)
		copy(want, append(testkit.Hex(t, header), code...))
		if got := build(t, c, p); !bytes.Equal(got, want) {
			t.Errorf("%+v: page starts % x", c, got[:48])
		}
		if got, err := c.Read(want, eeprom.Primary, nil, nil); !reflect.DeepEqual(got, p) {
			t.Errorf("%+v: read as %+v, %v", c, got, err)
		}
	}
}

func TestBothPartitions(t *testing.T) {
	c, image := eeprom.Config{Base: 0x80000000}, bytes.Repeat([]byte{0xff}, eeprom.ImageLen)
	programs := []eeprom.Program{release(), program(segment(7, 2*eeprom.MaxInstructions+1))}
	segments, code := make([]eeprom.Segment, 0, 3), make([]byte, 0, eeprom.ImageLen)
	for i, wantEnd := range []int{117, 133} {
		part := eeprom.Partition(i)
		if _, err := c.Verify(image, part); err != eeprom.ErrBlank {
			t.Errorf("unused %v partition: %v", part, err)
		}
		if end, err := c.Build(image, part, programs[i], 129, 130); err != nil || end != wantEnd*eeprom.PageLen {
			t.Errorf("%v partition ends at page %d, %v", part, end/eeprom.PageLen, err)
		}
	}
	for i, want := range programs {
		if got, err := c.Read(image, eeprom.Partition(i), segments, code); !reflect.DeepEqual(got, want) {
			t.Errorf("partition %d is not read back: %v", i, err)
		}
	}
	if p, _, _ := c.ParsePage(image[128*eeprom.PageLen:]); p.Header().Next != 0x80000000+131*1024 {
		t.Errorf("pointer past the avoided pages: %#x", p.Header().Next)
	}
	testkit.NoAlloc(t, func() {
		c.Build(image, eeprom.Secondary, programs[1], 129)
		c.Read(image, eeprom.Secondary, segments, code)
	})
}

// rewrite changes a page's header and repairs its CRCs.
func rewrite(page int, change func(*eeprom.Header)) func([]byte) []byte {
	return func(image []byte) []byte {
		p, _, _ := plain.ParsePage(bytes.Clone(image[page*eeprom.PageLen:]))
		h := p.Header()
		change(&h)
		plain.AppendPage(image[:page*eeprom.PageLen], h, p.Data())
		return image
	}
}

func TestDamage(t *testing.T) {
	const size = eeprom.PageLen
	good := build(t, plain, program(segment(0, 4*eeprom.MaxInstructions)))
	for _, v := range []struct {
		damage func([]byte) []byte
		page   int64
		text   string
	}{
		{func(b []byte) []byte { b[2*size+99]++; return b }, 2, "page CRC"},
		{func(b []byte) []byte { b[size+21]++; return repair(b, 1) }, 1, "data CRC"},
		{func(b []byte) []byte { b[size+3]++; return repair(b, 1) }, 1, "1 to 678"},
		{func(b []byte) []byte { clear(b[size : 2*size]); return b }, 1, "page is missing"},
		{func(b []byte) []byte { return b[:3*size] }, 3, "page is missing"},
		{func(b []byte) []byte { return b[:3*size+1] }, 3, "cut short"},
		{func(b []byte) []byte { return append(b, make([]byte, eeprom.ImageLen)...) }, 256, "longer than"},
		{rewrite(2, func(h *eeprom.Header) { h.Next = 1024 }), 2, "loop"},
		{rewrite(0, func(h *eeprom.Header) { h.Next = 0 }), 0, "loop"},
		{rewrite(0, func(h *eeprom.Header) { h.Next = 2048 }), 2, "missing or out of order"},
		{rewrite(1, func(h *eeprom.Header) { h.Next++ }), 1, "not the address of a page"},
		{rewrite(1, func(h *eeprom.Header) { h.Next = 256 * 1024 }), 1, "not the address of a page"},
		{rewrite(3, func(h *eeprom.Header) { h.Count = 5 }), 3, "page count"},
		{rewrite(0, func(h *eeprom.Header) { h.ProgramCRC++ }), 0, "whole program"},
	} {
		image := v.damage(bytes.Clone(good))
		ch, err := plain.Verify(image, eeprom.Primary)
		if err == nil || ch.Fault.Err != err || !strings.Contains(err.Error(), v.text) || ch.Fault.Offset/size != v.page {
			t.Errorf("want %q at page %d, got %v", v.text, v.page, ch.Fault)
		}
		if _, rerr := plain.Read(image, eeprom.Primary, nil, nil); rerr != err {
			t.Errorf("%s: Read gives %v", v.text, rerr)
		}
		if steps, uerr := plain.AppendUpload(nil, image, eeprom.Primary); uerr != err || steps != nil {
			t.Errorf("%s: AppendUpload gives %v", v.text, uerr)
		}
		testkit.NoAlloc(t, func() { plain.Verify(image, eeprom.Primary) })
	}
}

func TestChainAcrossPartitions(t *testing.T) {
	p := program(segment(0, eeprom.MaxInstructions+1))
	image := make([]byte, eeprom.ImageLen)
	copy(image, build(t, plain, p))
	copy(image[200*eeprom.PageLen:], image[eeprom.PageLen:2*eeprom.PageLen])
	clear(image[eeprom.PageLen : 2*eeprom.PageLen])
	rewrite(0, func(h *eeprom.Header) { h.Next = 200 * 1024 })(image)
	if got, err := plain.Read(image, eeprom.Primary, nil, nil); !reflect.DeepEqual(got, p) {
		t.Error(err)
	}
}

func TestBuildRefuses(t *testing.T) {
	one, full := program(segment(0, 1)), program(segment(0, 3*eeprom.MaxInstructions))
	small := eeprom.Config{SecondaryPage: 3}
	for i, v := range []struct {
		c     eeprom.Config
		part  eeprom.Partition
		p     eeprom.Program
		avoid []int
		class error
	}{
		{plain, 0, program(), nil, tmtc.ErrValue},
		{plain, 0, program(eeprom.Segment{Data: make([]byte, 7)}), nil, tmtc.ErrLength},
		{plain, 0, program(segment(1<<20-1, 2)), nil, tmtc.ErrValue},
		{plain, 0, program(segment(0, 2), segment(1, 1)), nil, tmtc.ErrSequence},
		{plain, 2, one, nil, tmtc.ErrValue},
		{plain, 0, one, []int{0}, tmtc.ErrValue},
		{plain, eeprom.Secondary, one, nil, tmtc.ErrLength},
		{eeprom.Config{Base: 1<<32 - 1}, 0, one, nil, tmtc.ErrConfig},
		{small, 0, full, []int{1}, tmtc.ErrLength},
		{plain, 0, pages(eeprom.MaxPages), nil, tmtc.ErrLimit},
		{small, 0, full, nil, nil},
	} {
		image := make([]byte, 4*eeprom.PageLen)
		_, err := v.c.Build(image, v.part, v.p, v.avoid...)
		if !errors.Is(err, v.class) || (err == nil) == (bytes.Count(image, []byte{0}) == len(image)) {
			t.Errorf("case %d: %v, want %v and no page written with an error", i, err, v.class)
		}
	}
	for _, n := range []int{0, eeprom.MaxInstructions + 1} {
		encode := func(dst []byte) ([]byte, error) { return plain.AppendPage(dst, eeprom.Header{}, segment(0, n).Data) }
		if _, err := testkit.Append(t, encode); !errors.Is(err, tmtc.ErrLength) {
			t.Errorf("page of %d instructions: %v", n, err)
		}
	}
	if _, err := plain.Verify(nil, 2); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("partition 2: %v", err)
	}
	if p := (eeprom.Page{}); p.Data() != nil || p.Bytes() != nil {
		t.Error("the zero Page is not empty")
	}
}

func BenchmarkBuild(b *testing.B) {
	p := release()
	image := build(b, plain, p)
	b.SetBytes(int64(len(image)))
	for b.Loop() {
		plain.Build(image, eeprom.Primary, p)
	}
}

func BenchmarkVerify(b *testing.B) {
	image := build(b, plain, release())
	b.SetBytes(int64(len(image)))
	for b.Loop() {
		plain.Verify(image, eeprom.Primary)
	}
}

// repair makes a page's own CRC right again.
func repair(image []byte, page int) []byte {
	p := image[page*eeprom.PageLen:][:eeprom.PageLen]
	p[22], p[23] = 0, 0
	sum := crc.CCITT(p)
	p[22], p[23] = byte(sum>>8), byte(sum)
	return image
}

// pages returns a program that fills n pages.
func pages(n int) eeprom.Program { return program(segment(uint32(n), n*eeprom.MaxInstructions)) }

func TestBuildAcrossPartitions(t *testing.T) {
	for _, large := range []eeprom.Partition{eeprom.Primary, eeprom.Secondary} {
		image, small := make([]byte, eeprom.ImageLen), 1-large
		var want [2]eeprom.Program
		for i, v := range []struct {
			part  eeprom.Partition
			pages int
			avoid []int
			class error
		}{
			{large, 255, nil, nil}, // all but the first page of the other partition
			{small, 2, nil, tmtc.ErrLimit},
			{large, 200, []int{1, 129}, nil},
			{small, 57, nil, tmtc.ErrLimit},
			{small, 56, nil, nil}, // in between the large one's pages, and in those that it avoided
			{large, 201, nil, tmtc.ErrLimit},
			{large, 200, nil, nil},
		} {
			p := pages(v.pages)
			end, err := plain.Build(image, v.part, p, v.avoid...)
			if !errors.Is(err, v.class) {
				t.Fatalf("%v, step %d: %v, want %v", large, i, err, v.class)
			}
			if err == nil {
				want[v.part] = p
				if _, err := plain.Verify(image[:end], v.part); err != nil {
					t.Errorf("%v, step %d: the program does not end at %d: %v", large, i, end, err)
				}
			}
			for part, want := range want {
				got, err := plain.Read(image, eeprom.Partition(part), nil, nil)
				if !reflect.DeepEqual(got, want) || (want.Segments == nil) != (err == eeprom.ErrBlank) {
					t.Errorf("%v, step %d: partition %d is not read back: %v", large, i, part, err)
				}
			}
		}
		testkit.NoAlloc(t, func() { plain.Build(image, small, want[small]) })
	}
}

func TestBuildSparesADamagedPartition(t *testing.T) {
	c, image := eeprom.Config{SecondaryPage: 2}, make([]byte, 8*eeprom.PageLen)
	c.Build(image, eeprom.Secondary, pages(3))
	image[3*eeprom.PageLen+99]++
	if end, err := c.Build(image, eeprom.Primary, pages(3)); err != nil || end != 6*eeprom.PageLen {
		t.Fatalf("ends at page %d, %v", end/eeprom.PageLen, err)
	}
	image[3*eeprom.PageLen+99]--
	if _, err := c.Verify(image, eeprom.Secondary); err != nil {
		t.Error(err)
	}
}

// Another tool may let a program run straight through the other partition's first page.
func TestPartitionThatIsOverrun(t *testing.T) {
	c, image := eeprom.Config{SecondaryPage: 2}, build(t, plain, pages(4))
	if ch, err := c.Verify(image, eeprom.Secondary); err != eeprom.ErrBlank || ch.Fault.Err != err || ch.Header.Count != 0 {
		t.Errorf("%+v, want an unused partition", ch)
	}
	if _, err := c.Build(image, eeprom.Secondary, pages(1)); !errors.Is(err, tmtc.ErrLimit) || !bytes.Equal(image, build(t, plain, pages(4))) {
		t.Errorf("building over the primary program: %v", err)
	}
	clear(image[:eeprom.PageLen])
	if _, err := c.Verify(image, eeprom.Secondary); !errors.Is(err, tmtc.ErrSequence) {
		t.Errorf("a page of no program: %v", err)
	}
}
