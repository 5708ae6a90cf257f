package lampcli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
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
	limits, err := lampplan.ParamSet(files{e}, enc.params)
	if err != nil {
		return nil, err
	}
	arguments := a.Words()
	if err := a.Err(); err != nil {
		return nil, err
	}
	var commands []lampcmd.Command
	switch text.Fold(name) {
	case "time":
		return enc.time(arguments)
	case "patch":
		commands, err = patchCommands(e, arguments)
	case "params":
		commands, err = paramCommands(e, arguments)
	default:
		commands, err = enc.command(name, arguments)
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

func (enc *encoder) time(arguments []string) ([][]byte, error) {
	m, err := lampplan.ParseTime(arguments...)
	if err != nil {
		return nil, err
	}
	frame, err := m.AppendFrame(nil)
	return [][]byte{enc.trim(frame)}, err
}

func (enc *encoder) command(name string, arguments []string) ([]lampcmd.Command, error) {
	if _, ok := lampcmd.LookupOpcode(name); !ok {
		var names []string
		for op := range lampcmd.Opcodes {
			names = append(names, op.String())
		}
		names = append(names, "time", "patch", "params")
		return nil, fmt.Errorf("unknown command %s%s; see tmtc help encode lamp", text.Quote(name), text.Suggest(name, names))
	}
	c, err := lampplan.ParseCommand(name, arguments...)
	if confirmation, critical := c.Confirmation(); critical && enc.confirm {
		return []lampcmd.Command{c, confirmation}, err
	}
	return []lampcmd.Command{c}, err
}

func paramCommands(e *cli.Env, arguments []string) ([]lampcmd.Command, error) {
	from, to, err := lampplan.ParseParams(files{e}, arguments...)
	if err != nil {
		return nil, err
	}
	commands, err := lampcmd.AppendParamChanges(nil, &from, &to)
	if err != nil {
		return nil, cli.Refuse(fmt.Errorf("the sets differ in the spare bytes, which no LAPARAMSET reaches: %w", err))
	}
	if len(commands) == 0 {
		e.Note("the two parameter sets are the same")
	}
	return commands, nil
}

func patchCommands(e *cli.Env, arguments []string) ([]lampcmd.Command, error) {
	p, err := lampplan.ParsePatch(files{e}, arguments...)
	if err != nil {
		return nil, err
	}
	commands, err := p.AppendCommands(nil)
	if errors.Is(err, tmtc.ErrConfig) {
		return nil, fmt.Errorf("%w (base=FILE, fill=N, checksum=false)", err)
	} else if err != nil {
		return nil, cli.Refuse(err)
	}
	if sum, ok := p.Checksum(); ok {
		e.Note("the page checksum is 0x%04x; verify it with LAMEMCHK start_address=0 length=%d memory_type=%v",
			sum, lampcmd.PageCodeLen, p.Memory)
	}
	return commands, nil
}
