package lampcli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

// Encoder returns the encoder of LAMP's telecommands.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "lamp",
		About: "LRO LAMP's telecommands, time message, patches and parameter changes",
		Help:  encodeHelp,
		Open:  openEncoder,
	}
}

func openEncoder(fs *flag.FlagSet) cli.EncodeFunc {
	var enc encoder
	fs.BoolVar(&enc.force, "force", false, "encode even what the instrument would refuse")
	fs.BoolVar(&enc.confirm, "confirm", false, "follow a critical command with its confirmation")
	fs.BoolVar(&enc.bare, "bare", false, "leave out the transfer frame")
	fs.StringVar(&enc.params, "params", "default", "the parameter `set` that limits the high voltage")
	return enc.encode
}

func encodeHelp() string {
	var b strings.Builder
	b.WriteString("Commands (* is critical, and needs its confirmation):\n")
	for op := range lampcmd.Opcodes {
		name := op.String()
		if op.Critical() {
			name += "*"
		}
		fmt.Fprintf(&b, "  %-17s %s\n", name, op.Summary())
		if usage := lampplan.Usage(op); usage != "" {
			fmt.Fprintf(&b, "      %s\n", usage)
		}
	}
	return b.String() + `
A level is in counts, or in its unit: hv_level=4.95kV setpoint=20C disc_level=1.05V.

Other messages:
  time              the spacecraft's time message
      seconds=N [fraction=N] [dump=allowed|held]
  patch             confirmed memory loads from Motorola S-records
      file=FILE memory_type=TYPE [base=FILE] [fill=N] [checksum=false] [checksum_start=N]
  params            confirmed LAPARAMSETs that turn one parameter set into another
      from=SET [to=SET] [FIELD=N...]

A SET is default, hardcoded, or a file of 128 bytes in binary or hex. A FIELD is
a parameter's name, such as HvLevel. A base is what the EEPROM page holds now,
as S-records or as all its bytes.`
}

type encoder struct {
	force, confirm, bare bool
	params               string
}

func (enc *encoder) encode(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
	limits, err := readParams(e, enc.params)
	if err != nil {
		return nil, err
	}
	var commands []lampcmd.Command
	switch text.Fold(name) {
	case "time":
		return enc.time(a)
	case "patch":
		commands, err = patchCommands(e, a)
	case "params":
		commands, err = paramCommands(e, a)
	default:
		commands, err = enc.command(name, a)
	}
	if err != nil {
		return nil, err
	}
	messages := make([][]byte, len(commands))
	for i, c := range commands {
		if code, refused := lampcmd.CodeOf(c.CheckWith(&limits)); refused && !enc.force {
			return nil, cli.Refuse(fmt.Errorf("the instrument would refuse %v with 0x%02x %v: %s; -force encodes it anyway",
				c.Op, uint8(code), code, code.Meaning()))
		}
		if messages[i], err = c.AppendFrame(nil); err != nil {
			return nil, err
		}
		messages[i] = enc.trim(messages[i])
	}
	return messages, nil
}

func (enc *encoder) trim(frame []byte) []byte {
	if enc.bare {
		return frame[itf.HeaderLen:]
	}
	return frame
}

func (enc *encoder) time(a *args.Args) ([][]byte, error) {
	m := itf.TimeMessage{
		Time: itf.Time{Seconds: uint32(a.Uint("seconds", 32)), Fraction: uint16(a.UintOr("fraction", 16, 0))},
		Dump: itf.DumpFlag(a.ChoiceOr("dump", []string{itf.DumpAllowed.String(), itf.DumpHeld.String()}, 0)),
	}
	frame, err := m.AppendFrame(nil)
	return [][]byte{enc.trim(frame)}, errors.Join(a.Err(), err)
}

func (enc *encoder) command(name string, a *args.Args) ([]lampcmd.Command, error) {
	if _, ok := lampcmd.LookupOpcode(name); !ok {
		var names []string
		for op := range lampcmd.Opcodes {
			names = append(names, op.String())
		}
		names = append(names, "time", "patch", "params")
		return nil, fmt.Errorf("unknown command %s%s; see tmtc help encode lamp", text.Quote(name), text.Suggest(name, names))
	}
	inCounts, err := levelsToCounts(a)
	if err != nil {
		return nil, err
	}
	c, err := lampplan.ParseCommand(name, inCounts...)
	if confirmation, critical := c.Confirmation(); critical && enc.confirm {
		return []lampcmd.Command{c, confirmation}, err
	}
	return []lampcmd.Command{c}, err
}
