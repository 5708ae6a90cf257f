package eeprom_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/hifitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// randomProgram cuts segments from a memory of zeros with ones at the given rate,
// so that two such programs share much.
func randomProgram(r *rand.Rand, rate float64) (p eeprom.Program) {
	at := uint32(0)
	for range 1 + r.IntN(4) {
		at += uint32(r.IntN(3) * r.IntN(30))
		s := eeprom.Segment{Address: at, Data: make([]byte, (1+r.IntN(150))*eeprom.InstructionLen)}
		for i := range s.Data {
			if r.Float64() < rate {
				s.Data[i] = 1
			}
		}
		p.Segments, at = append(p.Segments, s), at+uint32(s.Len())
	}
	return p
}

func TestPatchesGiveTheNewImage(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		u := eeprom.Update{Delivery: hifitc.Delivery(r.IntN(3)), Bridge: r.IntN(2) * r.IntN(50)}
		rate := r.Float64() * r.Float64() / 4
		var programs [2]eeprom.Program
		for i := range programs {
			image := make([]byte, 4*eeprom.PageLen)
			plain.Build(image, eeprom.Primary, randomProgram(r, rate))
			programs[i], _ = plain.Read(image, eeprom.Primary, nil, nil)
		}
		steps, err := u.AppendPatch(nil, programs[0], programs[1])
		if err != nil {
			t.Fatal(err)
		}
		m := hifitest.Running(programs[0])
		differing := m.Differing(programs[1])
		if sent := m.Run(t, hifitest.Config(u.Delivery), steps, programs[1]); u.Bridge == 0 && sent != differing {
			t.Fatalf("%d words sent where %d differ", sent, differing)
		}
	}
}

func outline(steps []eeprom.Step) (s string) {
	for _, step := range steps {
		s += fmt.Sprintf("%v %#x+%#x; ", step.Op, step.Range.Address, step.Range.Count)
	}
	return s
}

// TestManualsPatch follows the example of section 9.4.3.2.1.
func TestManualsPatch(t *testing.T) {
	running, next := release(), release()
	next.Segments[1].Data[6*5]++
	next.Segments[1].Data[6*8]++
	const up, down = "HIFI_copy_mem_to_high 0x3ffff+0x20000; ", "HIFI_copy_mem_to_low 0x3ffff+0x20000; "
	const checks = "HIFI_check_memory 0x3ffff+0x100; HIFI_check_memory 0x43fff+0x11a7; "
	const two, whole = "HIFI_load_PRAM 0x44004+0x1; HIFI_load_PRAM 0x44007+0x1; ", "HIFI_check_PM_memory 0x45fff+0x11eae; "
	for u, want := range map[eeprom.Update]string{
		{}:                             up + two + checks + whole + down,
		{Bridge: 1}:                    up + two + checks + whole + down,
		{Bridge: 2, SplitChecks: true}: up + "HIFI_load_PRAM 0x44004+0x4; " + checks + "HIFI_check_memory 0x45fff+0xffff; HIFI_check_memory 0x55ffe+0x1eaf; " + down,
	} {
		steps, err := u.AppendPatch(nil, running, next)
		if got := outline(steps); got != want {
			t.Errorf("%+v: %s%v", u, got, err)
		}
		if !testing.Short() && u.Bridge != 1 {
			hifitest.Running(running).Run(t, hifitest.Config(0), steps, next)
		}
	}
}

func TestLoad(t *testing.T) {
	p := program(segment(0, 38), segment(100, 39))
	steps, err := eeprom.Update{}.AppendLoad(nil, p)
	if err != nil || len(steps) != 3+2+1 {
		t.Fatal(outline(steps), err)
	}
	hifitest.Memory{}.Run(t, hifitest.Config(0), steps, p)
	check := steps[3]
	if check.Confirms(hifitc.Report{Kind: hifitc.MemoryCheck, Range: check.Range, CRC: check.CRC + 1}) ||
		check.Confirms(hifitc.Report{Kind: hifitc.MemoryCheck, Range: steps[4].Range, CRC: check.CRC}) {
		t.Error("a wrong report confirms a check")
	}
	c, dst := hifitest.Config(0), make([]byte, 0, hifitc.MaxCommandLen)
	testkit.NoAlloc(t, func() {
		eeprom.Update{}.AppendPatch(steps[:0], p, p)
		eeprom.Update{}.AppendLoad(steps[:0], p)
		eeprom.Update{High: 1}.AppendLoad(steps[:0], p)
		for _, s := range steps {
			s.Append(dst, c, hifitc.Header{})
		}
	})
	if _, err := (eeprom.Step{}).Append(nil, c, hifitc.Header{}); !errors.Is(err, tmtc.ErrValue) {
		t.Errorf("the zero Step: %v", err)
	}
}

func TestUpdateRefuses(t *testing.T) {
	small, large := program(segment(0, 10)), program(segment(0x20000, 1))
	for u, class := range map[eeprom.Update]error{
		{High: 0x20000 + 100}: nil, {High: 0x20000 + 99}: tmtc.ErrConfig,
		{High: 0x5ffff}: nil, {High: 0x60000}: tmtc.ErrConfig,
		{CopyLen: 10}: nil, {CopyLen: 9}: tmtc.ErrLimit,
		{Bridge: -1}: tmtc.ErrConfig, {Delivery: 9}: tmtc.ErrConfig,
	} {
		if steps, err := u.AppendLoad(nil, small); !errors.Is(err, class) || (steps == nil) != (err != nil) {
			t.Errorf("%+v: %v, want %v", u, err, class)
		}
	}
	for _, pair := range [][2]eeprom.Program{{small, large}, {large, small}, {{}, small}} {
		if steps, err := (eeprom.Update{}).AppendPatch(nil, pair[0], pair[1]); err == nil || steps != nil {
			t.Error("a patch is made of a program that cannot be copied")
		}
	}
}

func TestUpload(t *testing.T) {
	c := eeprom.Config{Base: 0x4000}
	image := build(t, c, program(segment(0, 1000)))
	steps, err := c.AppendUpload(nil, image, eeprom.Primary)
	if err != nil || len(steps) != 2*18 {
		t.Fatalf("%d commands for two pages, %v", len(steps), err)
	}
	memory := make([]byte, len(image))
	for _, s := range steps {
		packet, _ := s.Append(nil, hifitc.Config{}, hifitc.Header{})
		tc, _, err := hifitc.Config{}.ParseCommand(packet)
		if err != nil || tc.Range.Memory != hifitc.BootDRAM {
			t.Fatal(tc.Range, err)
		}
		copy(memory[4*(tc.Range.Address-c.Base):], tc.Data)
	}
	if !bytes.Equal(memory, image) {
		t.Error("data memory does not hold the pages")
	}
	testkit.NoAlloc(t, func() { c.AppendUpload(steps[:0], image, eeprom.Primary) })
	c.Base = 1<<24 - 2047
	if _, err := c.AppendUpload(nil, build(t, c, program(segment(0, 1000))), eeprom.Primary); !errors.Is(err, tmtc.ErrConfig) {
		t.Errorf("past 24 bits: %v", err)
	}
}

func BenchmarkPatch(b *testing.B) {
	running, next := release(), release()
	next.Segments[2].Data[1000]++
	var steps []eeprom.Step
	for b.Loop() {
		steps, _ = eeprom.Update{}.AppendPatch(steps[:0], running, next)
	}
}

// The manual sends the loads with no ack flags, but waits for TM(1,7) after P2 and P4.
func TestStepsAskForTheReportsThatTheyNeed(t *testing.T) {
	steps, _ := eeprom.Update{}.AppendPatch(nil, program(segment(0, 1)), program(segment(1, 1), segment(2, 1<<16)))
	c, acks := hifitest.Config(hifitc.Direct), map[hifitc.Opcode]pus.Ack{}
	for _, s := range steps {
		b, _ := s.Append(nil, c, hifitc.Header{})
		tc, _, _ := c.ParseCommand(b)
		acks[tc.Op] = tc.Header.Ack
	}
	const want = "map[HIFI_load_PRAM:none HIFI_check_memory:none HIFI_copy_mem_to_high:completion HIFI_copy_mem_to_low:none HIFI_check_PM_memory:completion]"
	if got := fmt.Sprint(acks); got != want {
		t.Error(got)
	}
}
