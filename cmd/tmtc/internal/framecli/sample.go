package framecli

import (
	"cmp"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
)

// sampleLen is a frame length that suits every Reed-Solomon depth.
const sampleLen = 120

// suggestsAOS reports whether a setting is one that reading TM frames has no use for.
func (s *settings) suggestsAOS() bool {
	return s.OCF || s.OCFChannels != 0 || s.HeaderCheck || s.InsertLen > 0 || s.BitStreams != 0 || s.Issue5
}

// extras returns the optional fields that the settings call for, as zeros, and ocf.
func (s *settings) extras(ocf []byte) frame.Extras {
	secondary := make([]byte, s.SecondaryLen)
	if n := len(secondary) - 1; n > 0 && n <= frame.MaxSecondaryLen {
		secondary[0] = byte(n) // so that a reader who goes by the standard finds the data too
	}
	return frame.Extras{
		Insert: make([]byte, s.InsertLen), Secondary: secondary, OCF: ocf,
		SecurityHeader: make([]byte, s.SecurityHeaderLen), SecurityTrailer: make([]byte, s.SecurityTrailerLen),
	}
}

// Sample packs PUS-C housekeeping reports, some of which span frames, and ends
// with an idle frame. The frames are TM unless a flag is for AOS or USLP.
func (s *settings) Sample() (b []byte, err error) {
	c, h, idle := s.Config, frame.Header{SCID: 42}, frame.IdleVCID
	switch {
	case c.Frame().USLP || c.VariesInLength() || c.CRC32:
		h.Version, h.USLP.CountLen = frame.USLP, 2
		c.FrameLen, c.Variable = cmp.Or(c.FrameLen, sampleLen), c.VariesInLength()
	case s.suggestsAOS() || c.NoPackets != 0 && c.SecondaryLen == 0:
		h.Version = frame.AOS
	default:
		idle = 7
	}
	if s.OnlySCID {
		h.SCID = s.SCID
	}
	var ocf []byte
	if c.OCF || c.OCFChannels != 0 || h.Version != frame.AOS {
		ocf, _ = frame.CLCW{COP: 1, Report: 5}.AppendBinary(nil) // the fields fit
	}
	sender, err := downlink.NewSender(c, h, s.extras(ocf))
	if err != nil {
		return nil, err
	}
	for i := range 6 {
		report := append([]byte{0x20, 3, 25, 0, byte(i), 0, 0, 0x1E, 0x2C, 0x9A, byte(i), 0x80, 0}, make([]byte, 30)...)
		packet, _ := ccsds.Config{CRC: true, CRCData: s.DataCRC}.Append(nil, ccsds.Header{APID: 100, Secondary: true, Count: ccsds.Count(i)}, report) // as above
		if err := sender.Add(1, packet); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(sender.Flush(1), sender.AddIdle(idle)); err != nil {
		return nil, err
	}
	sender.End()
	for unit := range sender.All {
		b = append(b, unit...)
	}
	return b, nil
}
