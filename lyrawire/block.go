package lyrawire

import (
	"encoding/binary"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

// Sizes and limits of a science block.
const (
	BlockLen   = 29        // 28 bytes and the checksum
	MaxCounter = 1<<20 - 1 // the largest block counter
	MaxCount   = 1<<24 - 1 // the largest value of a channel
)

var (
	errBlockShort    = errs.New(tmtc.ErrShort, "lyrawire: input ends inside a science block")
	errBlockLong     = errs.New(tmtc.ErrLength, "lyrawire: bytes follow the science block")
	errBlockChecksum = errs.New(tmtc.ErrChecksum, "lyrawire: science block checksum does not match")
	errCounter       = errs.New(tmtc.ErrValue, "lyrawire: block counter does not fit 20 bits")
	errIntegration   = errs.New(tmtc.ErrValue, "lyrawire: integration code does not fit 4 bits")
	errMux           = errs.New(tmtc.ErrValue, "lyrawire: multiplexer address does not fit 3 bits")
	errCount         = errs.New(tmtc.ErrValue, "lyrawire: channel count does not fit 24 bits")
)

// An Integration is the 4-bit code of an integration time. That the codes 0 to
// 9 stand for the manual's ten times in rising order is an assumption; see [Codes].
type Integration uint8

// The integration times.
const (
	Every10ms Integration = iota
	Every20ms
	Every50ms
	Every100ms
	Every200ms
	Every500ms
	Every1s
	Every2s
	Every5s
	Every10s
)

var (
	integrationNames  = [...]string{"10ms", "20ms", "50ms", "100ms", "200ms", "500ms", "1s", "2s", "5s", "10s"}
	integrationMillis = [...]uint16{10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000}
)

// String returns the time as Go writes a duration, such as "10ms".
func (i Integration) String() string { return enum.Name(integrationNames[:], "integration", i) }

// Duration returns the time, or 0 for a code that has none.
func (i Integration) Duration() time.Duration {
	if i > Every10s {
		return 0
	}
	return time.Duration(integrationMillis[i]) * time.Millisecond
}

// IntegrationOf returns the code of the time d, or false if LYRA has no such time.
func IntegrationOf(d time.Duration) (Integration, bool) {
	for i := range Every10s + 1 {
		if i.Duration() == d {
			return i, true
		}
	}
	return 0, false
}

// A Mux is the 3-bit address of a multiplexer group.
type Mux uint8

// Input returns the number of the selected input, 1 to 8, assumed to be the
// address plus one; see [Codes].
func (m Mux) Input() uint8 { return uint8(m) + 1 }

// Calibration reports whether the group measures a calibration voltage and not
// a detector. Of the inputs that can be selected, 1 to 3 are assumed to be the
// units and 6 to 8 the voltages.
func (m Mux) Calibration() bool { return m >= 5 && m <= 7 }

// A Block is the result of one integration (section 10.1.1).
//
//	byte 0-3    counter:20 sync:1 integration:4 mux2:3 mux1:3 reserved:1
//	byte 4-15   nominal channels 4, 3, 2, 1, of 24 bits each
//	byte 16-27  backup channels 4, 3, 2, 1
//	byte 28     checksum
type Block struct {
	Counter     uint32 // reset once an orbit
	Sync        bool   // the data manager took a timestamp for this block
	Integration Integration
	Mux1, Mux2  Mux // of groups 1 and 2
	Reserved    bool
	Nominal     [4]uint32 // channels 1 to 4
	Backup      [4]uint32 // channels 1 to 4; 0 unless two units measure
}

// UnmarshalBinary is [Config.UnmarshalBlock] with an XOR checksum.
func (k *Block) UnmarshalBinary(b []byte) error { return Config{}.UnmarshalBlock(k, b) }

// UnmarshalBlock decodes exactly one block into k. If only the checksum fails,
// k is still filled.
func (c Config) UnmarshalBlock(k *Block, data []byte) error {
	if len(data) != BlockLen || c.Checksum > NegSum {
		return c.sized(data, BlockLen, &errBlockShort, &errBlockLong)
	}
	b, be := (*[BlockLen]byte)(data), binary.BigEndian
	h := be.Uint32(b[:])
	k.Counter = h >> 12
	k.Sync = h>>11&1 != 0
	k.Integration = Integration(h >> 7 & 15)
	k.Mux2 = Mux(h >> 4 & 7)
	k.Mux1 = Mux(h >> 1 & 7)
	k.Reserved = h&1 != 0
	k.Nominal[3] = be.Uint32(b[4:]) >> 8
	k.Nominal[2] = be.Uint32(b[7:]) >> 8
	k.Nominal[1] = be.Uint32(b[10:]) >> 8
	k.Nominal[0] = be.Uint32(b[13:]) >> 8
	k.Backup[3] = be.Uint32(b[16:]) >> 8
	k.Backup[2] = be.Uint32(b[19:]) >> 8
	k.Backup[1] = be.Uint32(b[22:]) >> 8
	k.Backup[0] = be.Uint32(b[25:]) >> 8
	if c.Checksum.ofBlock(b) != b[BlockLen-1] {
		return errBlockChecksum
	}
	return nil
}

// AppendBlock appends k and its checksum to dst.
func (c Config) AppendBlock(dst []byte, k Block) ([]byte, error) {
	var all uint32
	for i := range k.Nominal {
		all |= k.Nominal[i] | k.Backup[i]
	}
	switch {
	case c.Checksum.check() != nil:
		return dst, errChecksumKind
	case k.Counter > MaxCounter:
		return dst, errCounter
	case k.Integration > 15:
		return dst, errIntegration
	case k.Mux1|k.Mux2 > 7:
		return dst, errMux
	case all > MaxCount:
		return dst, errCount
	}
	dst = binary.BigEndian.AppendUint32(dst, k.Counter<<12|bit(k.Sync)<<11|
		uint32(k.Integration)<<7|uint32(k.Mux2)<<4|uint32(k.Mux1)<<1|bit(k.Reserved))
	for _, unit := range [...]*[4]uint32{&k.Nominal, &k.Backup} {
		for i := 3; i >= 0; i-- {
			dst = append(dst, byte(unit[i]>>16), byte(unit[i]>>8), byte(unit[i]))
		}
	}
	return c.seal(dst, BlockLen-1), nil
}

// AppendBinary appends k to dst with an XOR checksum.
func (k Block) AppendBinary(dst []byte) ([]byte, error) { return Config{}.AppendBlock(dst, k) }

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
