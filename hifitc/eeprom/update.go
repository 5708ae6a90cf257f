package eeprom

import (
	"cmp"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errHighLow  = errs.New(tmtc.ErrConfig, "eeprom: High must be at least 100 words above CopyLen, or the copy overwrites running code")
	errHighEnd  = errs.New(tmtc.ErrConfig, "eeprom: High plus CopyLen is past the end of program memory")
	errBridge   = errs.New(tmtc.ErrConfig, "eeprom: Bridge is negative")
	errPastCopy = errs.New(tmtc.ErrLimit, "eeprom: program ends past CopyLen, so the copy would cut it")
)

// Figures of section 9.4.3.
const (
	defaultHigh    = 0x3ffff
	defaultCopyLen = 0x20000
	programMemory  = 0x7ffff // words
	copierLen      = 100     // words below High, where the copying routine moves itself
)

// Update holds the choices for replacing the software while it runs (section
// 9.4.3). The new version is built in high program memory, checked, and copied
// down. The zero value has the manual's figures.
//
// Stop if a check fails: the last step overwrites the running software.
type Update struct {
	High    uint32 // where the new version is built; zero means 0x3FFFF
	CopyLen uint32 // how many words are copied; zero means 0x20000

	// Delivery limits the size of the loads.
	Delivery hifitc.Delivery

	// Bridge is how many unchanged instructions a patch may send again to join two
	// changes in one command. Zero sends only what differs.
	Bridge int

	// SplitChecks checks a segment of over 65535 instructions in pieces, with
	// HIFI_check_memory. The manual checks it whole with HIFI_check_PM_memory, whose
	// numbers are not available to us.
	SplitChecks bool
}

func (u Update) high() uint32    { return cmp.Or(u.High, defaultHigh) }
func (u Update) copyLen() uint32 { return cmp.Or(u.CopyLen, defaultCopyLen) }

// Check reports a setting that is out of range, or that would harm the running software.
func (u Update) Check() error {
	switch high, n := uint64(u.high()), uint64(u.copyLen()); {
	case high < n+copierLen:
		return errHighLow
	case high+n > programMemory:
		return errHighEnd
	case u.Bridge < 0:
		return errBridge
	}
	return hifitc.Config{Delivery: u.Delivery}.Check()
}

func (u Update) checkProgram(p Program) error {
	if err := cmp.Or(u.Check(), p.Check()); err != nil {
		return err
	}
	if p.Segments[len(p.Segments)-1].end() > u.copyLen() {
		return errPastCopy
	}
	return nil
}

// AppendLoad appends the procedure that loads p whole: the loads (L1 and L2), a
// check of each segment (L3) and the copy down (L4). On error dst is returned as it was.
func (u Update) AppendLoad(dst []Step, p Program) ([]Step, error) {
	if err := u.checkProgram(p); err != nil {
		return dst, err
	}
	return u.appendChanges(dst, nil, p), nil
}

// AppendPatch appends the procedure that turns the running program into next: the
// copy up (P2), loads of what differs (P1 and P3), a check of each segment of next
// (P4) and the copy down (P5). Memory outside the running program's segments is
// unknown, so it always differs. On error dst is returned as it was.
func (u Update) AppendPatch(dst []Step, running, next Program) ([]Step, error) {
	if err := cmp.Or(u.checkProgram(running), u.checkProgram(next)); err != nil {
		return dst, err
	}
	dst = append(dst, Step{Op: hifitc.OpCopyMemToHigh, Range: u.inHigh(0, u.copyLen())})
	return u.appendChanges(dst, running.Segments, next), nil
}

func (u Update) inHigh(start, count uint32) hifitc.Range {
	return hifitc.Range{Memory: hifitc.PRAM, Address: u.high() + start, Count: count}
}

func (u Update) appendChanges(dst []Step, old memory, p Program) []Step {
	most := hifitc.Config{Delivery: u.Delivery}.MaxLoadWords(hifitc.PRAM)
	for _, s := range p.Segments {
		for i := 0; i < s.Len(); {
			if old.holds(s, i) {
				i++
				continue
			}
			end, ahead := i+1, old // the look ahead must not move old on
			for j := end; j < min(i+most, s.Len()) && j-end <= u.Bridge; j++ {
				if !ahead.holds(s, j) {
					end = j + 1
				}
			}
			run := s.slice(i, end)
			dst = append(dst, Step{Op: hifitc.OpLoadPRAM, Range: u.inHigh(run.Address, uint32(run.Len())), Data: run.Data})
			i = end
		}
	}
	for _, s := range p.Segments {
		dst = u.appendChecks(dst, s)
	}
	return append(dst, Step{Op: hifitc.OpCopyMemToLow, Range: u.inHigh(0, u.copyLen())})
}

func (u Update) appendChecks(dst []Step, s Segment) []Step {
	command, most := hifitc.OpCheckMemory, 0xffff
	if s.Len() > most && !u.SplitChecks {
		command, most = hifitc.OpCheckPMMemory, s.Len()
	}
	for at := 0; at < s.Len(); at += most {
		piece := s.slice(at, min(at+most, s.Len()))
		dst = append(dst, Step{Op: command, Range: u.inHigh(piece.Address, uint32(piece.Len())), CRC: crc.CCITT(piece.Data)})
	}
	return dst
}

// memory is the segments of the running program that are not yet passed.
type memory []Segment

// holds reports whether instruction i of s is there already. Addresses must not go down.
func (m *memory) holds(s Segment, i int) bool {
	address, rest := s.Address+uint32(i), *m
	for len(rest) > 0 && rest[0].end() <= address {
		rest = rest[1:]
		*m = rest
	}
	if len(rest) == 0 || address < rest[0].Address {
		return false
	}
	at := int(address-rest[0].Address) * InstructionLen
	return [InstructionLen]byte(rest[0].Data[at:]) == [InstructionLen]byte(s.Data[i*InstructionLen:])
}
