package uplinkcli

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/ccsds/uplink"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// PackTC returns the packer of bare TC frames.
func PackTC() cli.Packer { return packer(false) }

// PackCLTU returns the packer of CLTUs.
func PackCLTU() cli.Packer { return packer(true) }

func packer(cltu bool) cli.Packer {
	return cli.Packer{
		Name:  formatName(cltu),
		About: about(cltu),
		Help:  "Each packet gets an AD frame, numbered from 0. A packet that no frame can hold needs -segment-header.",
		Open: func(fs *flag.FlagSet) func(*cli.Env) (cli.Link, error) {
			l := &link{settings: newSettings(cltu, fs)}
			fs.BoolVar(&l.unlock, "unlock", false, "first send the control command Unlock")
			cli.UintFlag(fs, "set-vr", 8, "first send the control command Set V(R), and number the frames from this `value`", func(v uint64) {
				l.setVR = &frame.Control{Op: frame.SetVR, VR: uint8(v)}
			})
			return l.start
		},
	}
}

type link struct {
	*uplink.Sender
	settings  *settings
	env       *cli.Env
	unlock    bool
	setVR     *frame.Control
	telemetry int64
}

func (l *link) start(e *cli.Env) (_ cli.Link, err error) {
	s := l.settings
	if err := s.check(e, forReading, "packing"); err != nil {
		return nil, err
	}
	if l.setVR != nil && cli.Given(s.flags, "sequence") && s.Sequence != l.setVR.VR {
		return nil, errors.New("-sequence disagrees with -set-vr")
	}
	l.env = e
	if l.Sender, err = uplink.NewSender(s.Config); err == nil && l.unlock {
		err = l.AddControl(frame.Control{Op: frame.Unlock})
	}
	if err == nil && l.setVR != nil {
		err = l.AddControl(*l.setVR)
	}
	return l, err
}

func (l *link) Add(packet []byte) error {
	err := l.Sender.Add(packet)
	if errors.Is(err, tmtc.ErrLimit) {
		return fmt.Errorf("%w; give -segment-header if the link has one", err)
	}
	if p, _, bad := ccsds.Parse(packet); bad == nil && p.Version() == 0 && p.Type() == ccsds.Telemetry && !p.Idle() {
		l.telemetry++
	}
	return err
}

func (l *link) End() error {
	if l.Flush(); l.telemetry > 0 {
		l.env.Note("packets that are marked as telemetry, and not as telecommands: %d", l.telemetry)
	}
	return nil
}
