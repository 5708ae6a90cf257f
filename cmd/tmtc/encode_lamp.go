package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func init() {
	registerEncoder(encoder{
		name:  "lamp",
		about: "LRO LAMP's telecommands, time message, patches and parameter changes",
		help:  lampEncodeHelp,
		open: func(fs *flag.FlagSet) encodeFunc {
			var enc lampEncoder
			fs.BoolVar(&enc.force, "force", false, "encode even what the instrument would refuse")
			fs.BoolVar(&enc.confirm, "confirm", false, "follow a critical command with its confirmation")
			fs.BoolVar(&enc.bare, "bare", false, "leave out the transfer frame")
			fs.StringVar(&enc.params, "params", "default", "the parameter `set` that limits the high voltage")
			return enc.encode
		},
	})
}

func lampEncodeHelp() string {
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

type lampEncoder struct {
	force, confirm, bare bool
	params               string
}

func (enc *lampEncoder) encode(e *env, name string, a *args.Args) ([][]byte, error) {
	limits, err := lampParams(e, enc.params)
	if err != nil {
		return nil, err
	}
	var commands []lampcmd.Command
	switch text.Fold(name) {
	case "time":
		return enc.time(a)
	case "patch":
		commands, err = lampPatch(e, a)
	case "params":
		commands, err = lampParamChanges(e, a)
	default:
		commands, err = enc.command(name, a)
	}
	if err != nil {
		return nil, err
	}
	messages := make([][]byte, len(commands))
	for i, c := range commands {
		if code, refused := lampcmd.CodeOf(c.CheckWith(&limits)); refused && !enc.force {
			return nil, refusal{fmt.Errorf("the instrument would refuse %v with 0x%02x %v: %s; -force encodes it anyway",
				c.Op, uint8(code), code, code.Meaning())}
		}
		if messages[i], err = c.AppendFrame(nil); err != nil {
			return nil, err
		}
		messages[i] = enc.trim(messages[i])
	}
	return messages, nil
}

func (enc *lampEncoder) trim(frame []byte) []byte {
	if enc.bare {
		return frame[itf.HeaderLen:]
	}
	return frame
}

func (enc *lampEncoder) time(a *args.Args) ([][]byte, error) {
	m := itf.TimeMessage{
		Time: itf.Time{Seconds: uint32(a.Uint("seconds", 32)), Fraction: uint16(a.UintOr("fraction", 16, 0))},
		Dump: itf.DumpFlag(a.ChoiceOr("dump", []string{itf.DumpAllowed.String(), itf.DumpHeld.String()}, 0)),
	}
	frame, err := m.AppendFrame(nil)
	return [][]byte{enc.trim(frame)}, errors.Join(a.Err(), err)
}

func (enc *lampEncoder) command(name string, a *args.Args) ([]lampcmd.Command, error) {
	if _, ok := lampcmd.LookupOpcode(name); !ok {
		var names []string
		for op := range lampcmd.Opcodes {
			names = append(names, op.String())
		}
		names = append(names, "time", "patch", "params")
		return nil, fmt.Errorf("unknown command %s%s; see tmtc help encode lamp", text.Quote(name), text.Suggest(name, names))
	}
	inCounts, err := lampInCounts(a)
	if err != nil {
		return nil, err
	}
	c, err := lampplan.ParseCommand(name, inCounts...)
	if confirmation, critical := c.Confirmation(); critical && enc.confirm {
		return []lampcmd.Command{c, confirmation}, err
	}
	return []lampcmd.Command{c}, err
}

// lampUnits has the arguments that stand for a physical quantity.
var lampUnits = map[string]lamptm.Conversion{
	"hv_level":   lamptm.HVSetPoint,
	"setpoint":   lamptm.Temperature,
	"disc_level": lamptm.DiscriminatorVoltage,
}

// lampInCounts returns the arguments with each quantity that has a unit turned
// into counts.
func lampInCounts(a *args.Args) ([]string, error) {
	var words []string
	for _, key := range a.Keys() {
		value := a.String(key)
		c, ok := lampUnits[strings.ReplaceAll(text.Fold(key), "-", "_")]
		lower := strings.ToLower(strings.Replace(value, "°", "", 1))
		number, hasUnit := strings.CutSuffix(lower, strings.ToLower(strings.TrimPrefix(c.Unit(), "°")))
		if ok && hasUnit && !strings.Contains(number, "0x") { // 0x1C is a count
			v, err := args.ParseFloat(strings.TrimSpace(number))
			if c == lamptm.HVSetPoint {
				v = -math.Abs(v) // the manual writes it with either sign
			}
			counts, outside := c.Counts(v)
			if err != nil || outside != nil {
				a.Fail(key, "is not from "+lampQuantity(c, 0)+" to "+lampQuantity(c, math.MaxUint8))
			}
			value = strconv.Itoa(int(counts))
		} else if _, err := args.ParseInt(value, 64); ok && err != nil {
			a.Fail(key, "is no level: give counts, or a number and "+c.Unit())
		}
		words = append(words, key+"="+value)
	}
	return words, a.Err()
}
