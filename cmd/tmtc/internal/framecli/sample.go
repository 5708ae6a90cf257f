package framecli

import (
	"cmp"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// sampleLen is a frame length that suits every Reed-Solomon depth.
const sampleLen = 120

// Sample packs PUS-C housekeeping reports, some of which span frames, and ends
// with an idle frame. The frames are TM unless a flag is for AOS or USLP.
func (s *settings) Sample() (b []byte, err error) {
	c, h := s.Frame(), frame.Header{SCID: 42}
	x := frame.Extras{
		Insert: make([]byte, c.InsertLen), Secondary: make([]byte, c.SecondaryLen),
		SecurityHeader: make([]byte, c.SecurityHeaderLen), SecurityTrailer: make([]byte, c.SecurityTrailerLen),
	}
	idle, hasOCF := frame.VCID(7), c.OCF || c.OCFChannels != 0
	if hasOCF || c.HeaderCheck || c.InsertLen > 0 || c.NoPackets != 0 && c.SecondaryLen == 0 || c.BitStreams != 0 || c.Issue5 {
		h.Version, idle = frame.AOS, frame.IdleVCID
	}
	if c.USLP || c.Variable || c.CRC32 {
		h.Version, idle, h.USLP.CountLen = frame.USLP, frame.IdleVCID, 2
		c.Len = cmp.Or(c.Len, sampleLen)
	}
	if s.OnlySCID {
		h.SCID = s.SCID
	}
	if hasOCF || h.Version != frame.AOS {
		x.OCF, _ = frame.CLCW{COP: 1, Report: 5}.AppendBinary(nil) // the fields fit
	}
	packer, err := frame.NewPacker(c, h, x)
	if err != nil {
		return nil, err
	}
	var frames []byte
	for i := range 6 {
		report := append([]byte{0x20, 3, 25, 0, byte(i), 0, 0, 0x1E, 0x2C, 0x9A, byte(i), 0x80, 0}, make([]byte, 30)...)
		packet, err := ccsds.Config{CRC: true, CRCData: s.DataCRC}.Append(nil, ccsds.Header{APID: 100, Secondary: true, Count: ccsds.Count(i)}, report)
		if err == nil {
			frames, err = packer.Append(frames, 1, packet)
		}
		if err != nil {
			return nil, err
		}
	}
	if frames, err = packer.Flush(frames, 1); err == nil {
		frames, err = packer.AppendIdle(frames, idle)
	}
	if err == nil {
		b, err = s.AppendCADUs(b, frames)
	}
	if err != nil {
		return nil, err
	}
	return s.encodeSymbols(b)
}
