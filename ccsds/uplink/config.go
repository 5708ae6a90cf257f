// Package uplink turns packets into the TC frames or CLTUs that a ground station
// sends, and those back into packets.
//
// A [Config] holds all that a mission has chosen for its command link. A [Sender]
// writes such a link, and a [Receiver] with the same Config reads it. The steps are
// there one by one in packages frame and coding. Neither sends a frame again when
// it is lost: that is the work of package fsm/cop1.
package uplink

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds/coding"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/errs"
)

const maxIdleLen = 1 << 16

var (
	errIdleLen = errs.New(tmtc.ErrConfig, "uplink: acquisition or idle sequence is not 0 to 65536 bytes")
	errNoCLTU  = errs.New(tmtc.ErrConfig, "uplink: a tail, correction, and acquisition and idle sequences need CLTUs")
)

// A Config describes a command link. The zero value is bare AD frames of
// spacecraft 0 on virtual channel 0, with no optional field. Configs are comparable.
type Config struct {
	// The layout, on which both ends must agree.
	CLTU          bool // each frame is sent in a CLTU
	Randomized    bool // frames are randomised by the telecommand sequence
	SegmentHeader bool // AD and BD frames have one, so packets can be segmented
	FECF          bool // frames end in a CRC

	// The address. A Receiver reads all spacecraft, channels and MAPs, unless it is told otherwise.
	SCID                        frame.SCID
	VCID                        frame.VCID
	MAP                         uint8
	OnlySCID, OnlyVCID, OnlyMAP bool

	// PacketCRC says that space packets end in a CRC, which both ends check.
	PacketCRC bool

	// Tail is as in [coding.CLTUConfig].
	Tail [8]byte

	// These are for a Sender.
	Bypass         bool  // write BD frames, which the spacecraft takes in any order
	Sequence       uint8 // the number of the first AD frame
	MaxFrameLen    int   // 0 means [frame.TCMaxLen]
	Aggregate      bool  // packets share a frame where they fit
	AcquisitionLen int   // bytes of 55 before the first CLTU
	IdleLen        int   // bytes of 55 after each CLTU

	// These are for a Receiver; see [coding.CLTUConfig] and [frame.TCOptions].
	NoPackets    uint64
	Correct      bool
	DropRepeats  bool
	IgnoreCounts bool
}

// Check reports whether there can be such a link.
func (c Config) Check() error {
	switch {
	case min(c.AcquisitionLen, c.IdleLen) < 0 || max(c.AcquisitionLen, c.IdleLen) > maxIdleLen:
		return errIdleLen
	case !c.CLTU && (c.Tail != [8]byte{} || c.Correct || c.AcquisitionLen+c.IdleLen > 0):
		return errNoCLTU
	}
	if _, err := c.newPacker(); err != nil {
		return err
	}
	return c.coding().Check()
}

func (c *Config) frame() frame.TCConfig {
	return frame.TCConfig{SegmentHeader: c.SegmentHeader, FECF: c.FECF}
}

func (c *Config) coding() coding.CLTUConfig {
	return coding.CLTUConfig{Randomized: c.Randomized, Correct: c.Correct, Tail: c.Tail}
}

func (c *Config) newPacker() (*frame.TCPacker, error) {
	h := frame.TCHeader{SCID: c.SCID, VCID: c.VCID, MAP: c.MAP, Sequence: c.Sequence}
	if c.Bypass {
		h.Type = frame.BD
	}
	return frame.NewTCPacker(c.frame(), h, c.MaxFrameLen)
}
