package hifisim_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/hifi/hifisim"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
)

// program has the segments of section 9.4.3.2.1, the last with the given length.
func program(seed byte, last int) (p eeprom.Program) {
	random := rand.NewChaCha8([32]byte{seed})
	for _, s := range [][2]int{{0, 0x100}, {0x4000, 0x11a7}, {0x6000, last}} {
		code := make([]byte, s[1]*eeprom.InstructionLen)
		random.Read(code)
		p.Segments = append(p.Segments, eeprom.Segment{Address: uint32(s[0]), Data: code})
	}
	return p
}

func image(t testing.TB, p eeprom.Program) []byte {
	b := make([]byte, eeprom.ImageLen)
	if _, err := (eeprom.Config{}).Build(b, eeprom.Primary, p); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *bench) runs(p eeprom.Program) bool {
	return !slices.ContainsFunc(p.Segments, func(s eeprom.Segment) bool {
		return !bytes.HasPrefix(b.Memory(hifitc.PRAM)[s.Address*eeprom.InstructionLen:], s.Data)
	})
}

// follow sends a procedure as an operator would, and returns the step that fails, or nil.
func (b *bench) follow(steps []eeprom.Step) *eeprom.Step {
	for i, s := range steps {
		packet, err := s.Append(nil, b.c, hifitc.Header{})
		if err != nil {
			b.t.Fatal(err)
		}
		reports := b.give(packet)
		ok := !strings.Contains(kinds(reports), "failed")
		switch s.Op {
		case hifitc.OpCheckMemory:
			ok = slices.ContainsFunc(reports, s.Confirms)
		case hifitc.OpCheckPMMemory, hifitc.OpCopyMemToHigh:
			ok = kinds(reports) == "completed"
		}
		if !ok {
			return &steps[i]
		}
	}
	return nil
}

func TestLoadAndPatch(t *testing.T) {
	const long = 0x11eae // too long for HIFI_check_memory
	old, next := program(1, long), program(1, long)
	next.Segments[1].Data[100]++
	next.Segments[2].Data[400000]++
	load, err1 := eeprom.Update{}.AppendLoad(nil, next)
	patch, err2 := eeprom.Update{}.AppendPatch(nil, old, next)
	if err1 != nil || err2 != nil {
		t.Fatal(err1, err2)
	}
	c := hifisim.Config{Start: hifi.Standby1, Image: image(t, old)}
	for name, steps := range map[string][]eeprom.Step{"load": load, "patch": patch} {
		b := newBench(t, c)
		if !b.runs(old) || b.runs(next) {
			t.Fatal("the image has not booted")
		}
		if failed := b.follow(steps); failed != nil || !b.runs(next) || !b.State().CopyChecked() {
			t.Errorf("%s: fails at %+v", name, failed)
		}

		// The last load is lost, or a word of an earlier one changes in memory.
		firstCheck := slices.IndexFunc(steps, func(s eeprom.Step) bool { return s.Op == hifitc.OpCheckMemory })
		b = newBench(t, c)
		failed := b.follow(slices.Delete(slices.Clone(steps), firstCheck-1, firstCheck))
		if failed == nil || failed.Op != hifitc.OpCheckPMMemory || kinds(b.reports) != "completion-failed/code(17)" || !b.runs(old) || b.State().CopyChecked() {
			t.Errorf("%s with a lost load: %s", name, kinds(b.reports))
		}
		b = newBench(t, c)
		b.follow(steps[:firstCheck])
		b.Memory(hifitc.PRAM)[(0x3ffff+0x4100)*eeprom.InstructionLen] ^= 1
		if failed := b.follow(steps[firstCheck:]); failed == nil || failed.Range.Address != 0x3ffff+0x4000 || !b.runs(old) {
			t.Errorf("%s with a damaged word: %s", name, kinds(b.reports))
		}
	}
	if failed := newBench(t, hifisim.Config{Start: hifi.Standby1, Image: image(t, program(2, long))}).follow(patch); failed == nil {
		t.Error("a patch passes its checks over other software")
	}

	// As a plan, the patch passes, and needs the check of each segment that it changes.
	b := newBench(t, c)
	var recording plan.Program
	for _, s := range patch {
		packet, _ := s.Append(nil, b.c, hifitc.Header{})
		recording.Commands = append(recording.Commands, plan.Command{Bytes: packet})
	}
	m, text := hifiplan.New(hifi.Config{}, b.c), plantest.Transcribe(t, hifiplan.NewTranslator(hifi.Config{}, b.c, hifi.Off), recording)
	plantest.SameCommands(t, plantest.Compile(t, m, text), recording)
	if r, err := plan.Check(m, strings.NewReader(strings.Replace(text, "check-pm-memory", "#", 1))); err != nil || r.Passed() {
		t.Errorf("a plan passes without its last check: %v", err)
	}
}

func TestUpload(t *testing.T) {
	p, pages := program(3, 100), eeprom.Config{Base: 0x10000}
	built := make([]byte, eeprom.ImageLen)
	pages.Build(built, eeprom.Secondary, p)
	steps, err := pages.AppendUpload(nil, built, eeprom.Secondary)
	if err != nil {
		t.Fatal(err)
	}
	b := newBench(t, hifisim.Config{Start: hifi.Rescue, Pages: pages})
	b.follow(steps[1:])
	if got := kinds(b.give(b.encode("load-boot"))); got != "event-exception" || b.State().Mode() != hifi.Rescue {
		t.Errorf("a boot from an upload with a hole: %s", got)
	}
	b.follow(steps[:1])
	if got := kinds(b.give(b.encode("load-boot"))); got != "housekeeping housekeeping" || !b.runs(p) {
		t.Errorf("a boot from the upload: %s", got)
	}
	if b.give(b.encode("eeprom-write")); !bytes.Equal(b.EEPROM(), built) {
		t.Error("the EEPROM does not hold the upload")
	}
	b.Send(hifi.Event{Kind: hifi.PowerOff, Unit: hifi.ICU})
	b.Send(hifi.Event{Kind: hifi.PowerOn, Unit: hifi.ICU})
	if b.give(b.encode("force-boot partition=1")); b.runs(p) || b.State().Mode() != hifi.Rescue {
		t.Error("the empty partition boots")
	}
	if b.give(b.encode("force-boot partition=2")); !b.runs(p) {
		t.Error("the new software does not boot")
	}
	var dumped []byte
	for _, r := range b.give(b.encode("dump-memory memory=pram start=0x4000 words=0x11a7")) {
		dumped = append(dumped, r.Data...)
	}
	if !bytes.Equal(dumped, p.Segments[1].Data) {
		t.Error("the dump is not the segment")
	}
}
