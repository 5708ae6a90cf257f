package framecli

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/ccsds/downlink"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/args"
)

// Packer returns the packer of TM, AOS and USLP frames.
func Packer() cli.Packer {
	return cli.Packer{
		Name:  "frames",
		About: Format().About,
		Help: "The flags are those that read the link. Frames are TM, unless -version or a flag that only AOS or USLP has says otherwise.\n" +
			"-length is needed, except for USLP frames of variable length.",
		Open: openPacker,
	}
}

// packUsage says what a flag does in packing, where the words for reading do not fit.
var packUsage = map[string]string{
	"conv":             "write symbols of the convolutional code, in this `variant`: ccsds, nasa-dsn, ccsds-uninverted, nasa-dsn-uninverted or none",
	"nrzm":             "write symbols whose bits are NRZ-M: a 1 changes the level",
	"symbols":          "write symbols in this `format`: s8 (the default), u8, f32 or bits",
	"prefix":           "write so many `bytes` of zeros before each frame or marker",
	"trailer":          "write so many `bytes` of zeros after each frame and its parity",
	"asm":              "write the sync marker 1ACFFC1D before each frame",
	"marker":           "write this sync marker, 2 to 32 bytes in `hex`, before each frame",
	"randomized":       "apply the randomiser",
	"randomizer":       "apply this `randomiser`: short (255 bits) or long (131071 bits)",
	"rs":               "add Reed-Solomon parity, interleaved to this `depth`: 1 to 5 or 8",
	"fecf":             "end each frame in a CRC",
	"ocf":              "give each frame an operational control field",
	"security-header":  "leave so many `bytes` of zeros for a security header",
	"security-trailer": "leave so many `bytes` of zeros for a security trailer",
	"scid":             "the `spacecraft`; the default is 0",
	"vcid":             "the virtual `channel`; the default is 0",
}

var readingOnly = []string{"resync", "rs-unchecked", "truncated", "ignore-counts", "drop-repeats", "max-encapsulation"}

type link struct {
	*downlink.Sender
	settings  settings
	flags     *flag.FlagSet
	header    frame.Header
	count     uint64
	ocf       []byte
	aggregate bool
}

func openPacker(fs *flag.FlagSet) func(*cli.Env) (cli.Link, error) {
	l := &link{flags: fs}
	l.settings.flags(fs)
	for name, usage := range packUsage {
		fs.Lookup(name).Usage = usage
	}
	for _, name := range readingOnly {
		fs.Lookup(name).Usage = "has no effect in packing"
	}
	h := &l.header
	fs.Func("version", "the `kind` of frame: tm, aos or uslp", func(word string) error {
		i, err := args.ParseChoice(word, []string{frame.TM: "tm", frame.AOS: "aos", frame.USLP: "uslp"})
		h.Version = frame.Version(i)
		return err
	})
	fs.Uint64Var(&l.count, "count", 0, "the first frame's `count`")
	cli.UintFlag(fs, "map", 4, "the `MAP` of USLP frames", func(v uint64) { h.USLP.MAP = uint8(v) })
	cli.UintFlag(fs, "count-length", 3, "the `bytes` in the count of USLP frames, 0 to 7 (default 2)", func(v uint64) { h.USLP.CountLen = uint8(v) })
	fs.BoolVar(&l.aggregate, "aggregate", false, "let packets share a USLP frame of variable length where they fit")
	fs.Func("clcw", "give each frame this operational control field, 4 bytes in `hex`", func(word string) (err error) {
		if l.ocf, err = args.ParseBytes(word); err == nil && len(l.ocf) != frame.OCFLen {
			return errors.New("is not 4 bytes")
		}
		return err
	})
	return l.start
}

func (l *link) start(e *cli.Env) (_ cli.Link, err error) {
	s := &l.settings
	s.settleCode(l.flags)
	s.TruncatedLen, s.Unchecked, s.Resync = 0, false, false
	if err := l.settleHeader(); err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", s, err)
	}
	if l.ocf == nil && (s.OCF || s.OCFChannels != 0) {
		l.ocf, _ = frame.CLCW{COP: 1}.AppendBinary(nil) // the fields fit
	}
	if l.Sender, err = downlink.NewSender(s.Config, l.header, s.extras(l.ocf)); err == nil {
		err = l.Flush(l.header.VCID) // which tries the channel
	}
	if err != nil {
		return nil, fmt.Errorf("%v frames: %w", l.header.Version, err)
	}
	l.warn(e)
	return l, nil
}

// settleHeader works out the version and the first header, and refuses the flags of another version.
func (l *link) settleHeader() error {
	s, h := &l.settings, &l.header
	switch {
	case cli.Given(l.flags, "version"):
	case cli.Given(l.flags, "map", "count-length"), s.Variable, s.CRC32:
		h.Version = frame.USLP
	case s.suggestsAOS(), cli.Given(l.flags, "aos-issue"):
		h.Version = frame.AOS
	}
	for _, name := range [...][]string{
		frame.TM:   {"variable", "fecf32", "map", "count-length", "aos-issue", "insert", "ocf-vcids", "fhec", "bpdu"},
		frame.AOS:  {"variable", "fecf32", "map", "count-length", "secondary"},
		frame.USLP: {"secondary", "aos-issue", "fhec", "bpdu"},
	}[h.Version] {
		if cli.Given(l.flags, name) {
			return fmt.Errorf("-%s does not apply to %v frames", name, h.Version)
		}
	}
	for v := range frame.IdleVCID + 1 {
		if s.Only.Has(v) {
			h.VCID = v
		}
	}
	h.SCID, h.Count, h.USLP.CountHigh = s.SCID, uint32(l.count), uint32(l.count>>32)
	if h.Version == frame.USLP && !cli.Given(l.flags, "count-length") {
		h.USLP.CountLen = 2
	}
	switch {
	case s.Only&(s.Only-1) != 0:
		return errors.New("-vcid names one channel in packing")
	case h.VCID == frame.IdleVCID || (s.NoPackets | s.BitStreams).Has(h.VCID):
		return fmt.Errorf("virtual channel %d carries no packets", h.VCID)
	case h.Version == frame.TM && h.VCID > 7:
		return errors.New("TM frames have the virtual channels 0 to 7; -version aos and uslp have more")
	case h.Version != frame.USLP && s.FrameLen == 0:
		return fmt.Errorf("%v frames need -length, their size without marker and parity; only those of -version uslp do not", h.Version)
	case h.Version != frame.USLP && s.FrameLen > frame.MaxLen && !s.Issue5:
		return errors.New("a frame length over 2048 needs -version uslp or -aos-issue 5")
	case h.Version != frame.USLP && h.USLP.CountHigh != 0:
		return errors.New("-count does not fit")
	case h.Version == frame.AOS && l.ocf != nil && !s.OCF && s.OCFChannels == 0:
		return errors.New("-clcw needs -ocf in AOS frames, which do not say that they have one")
	}
	return nil
}

// warn names the flags that change nothing, or less than they seem to.
func (l *link) warn(e *cli.Env) {
	s := &l.settings
	for _, name := range readingOnly {
		if cli.Given(l.flags, name) {
			e.Note("-%s has no effect in packing", name)
		}
	}
	for w := range downlink.NewReceiver(nil, s.Config).Warnings {
		e.Note("%s", s.explain(w))
	}
	if s.NoPackets|s.BitStreams != 0 || !s.OCF && s.OCFChannels != 0 && !s.OCFChannels.Has(l.header.VCID) {
		e.Note("a list of channels has no effect: it lacks virtual channel %d, the only one written", l.header.VCID)
	}
	if l.aggregate && !s.VariesInLength() {
		e.Note("-aggregate has no effect: packets always share frames of fixed length")
	}
	if s.SecurityHeaderLen+s.SecurityTrailerLen > 0 {
		e.Note("the security fields are zeros: nothing is signed or encrypted")
	}
	if s.TakesSymbols() && !cli.Given(l.flags, "binary") {
		e.Note("symbols in hex are read back only with -input hex")
	}
}

func (l *link) Add(packet []byte) error {
	err := l.Sender.Add(l.header.VCID, packet)
	if err == nil && !l.aggregate && l.settings.VariesInLength() {
		return l.Flush(l.header.VCID)
	}
	return err
}

func (l *link) End() error {
	l.Sender.End()
	return l.Flush(l.header.VCID)
}
