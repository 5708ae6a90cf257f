package hificli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/input"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// Encoder returns the encoder of HIFI's telecommands, images and patches.
func Encoder() cli.Encoder {
	return cli.Encoder{
		Name:  "hifi",
		About: "Herschel HIFI's telecommands, images and patches",
		Help:  encodeHelp,
		Open:  openEncoder,
	}
}

func openEncoder(fs *flag.FlagSet) cli.EncodeFunc {
	enc := &encoder{fs: fs, header: hifitc.Header{Ack: hifiplan.DefaultAck}}
	enc.flags(fs)
	pageFlags(fs, &enc.pages)
	numberFlag(fs, "source", "the sender's `number`, 0 to 7", 3, &enc.header.Source)
	numberFlag(fs, "count", "the first command's sequence `count`", 11, &enc.header.Count)
	fs.Func("ack", "the reports to ask for, as `flags` or a number (default acceptance,completion)", func(s string) (err error) {
		enc.header.Ack, err = hifiplan.ParseAck(s)
		return err
	})
	fs.Func("delivery", "the `way` to HIFI, which limits sizes: direct, timeline or event-action", func(s string) error {
		i, err := args.ParseChoice(s, []string{"direct", "timeline", "event-action"})
		enc.commands.Delivery = hifitc.Delivery(i)
		return err
	})
	fs.Var(&enc.form, "input", "the `form` of image and segment files: auto, binary, gzip or hex")
	return enc.encode
}

func encodeHelp() string {
	var b strings.Builder
	b.WriteString(`NAME is one of these; case, hyphens and the prefix HIFI_ make no difference:
  HIFI_Set_OBS_ID bbid= obsid=
  HIFI_reset
  HIFI_connection_test
  HIFI_load_PRAM start= data=
  HIFI_load_memory memory= start= data=
  HIFI_dump_memory memory= start= words=
  HIFI_check_memory memory= start= words=
  function function= activity= [sid=] [data=]      any TC(8,4), from its numbers
  table                                            print the command table, as a form to fill in
  image segments=ADDRESS:FILE,... [entry=] [boot_option=] [partition=] [avoid=PAGE,...] [onto=FILE]
  upload image=FILE [partition=]                   the loads of an image in rescue mode; needs -base
  load image=FILE [partition=] [high=] [copy_len=] [split_checks=]
  patch old=FILE new=FILE [old_partition=] [bridge=] and the keys of load

These need -table, and take the parameters that it gives them:
`)
	for c := range hifitc.Opcodes {
		if _, _, err := new(hifitc.Table).Lookup(c, nil); err != nil && c > hifitc.OpConnectionTest {
			b.WriteString("  " + c.String() + "\n")
		}
	}
	return b.String()
}

type encoder struct {
	settings
	fs     *flag.FlagSet
	header hifitc.Header
	form   input.Form
}

func (enc *encoder) encode(e *cli.Env, name string, a *args.Args) ([][]byte, error) {
	if err := enc.load(e); err != nil {
		return nil, err
	}
	switch word := text.Fold(name); word {
	case "table":
		if err := a.Err(); err != nil {
			return nil, err
		}
		form, err := enc.commands.Table.AppendText(nil)
		e.Out.Write(form)
		return nil, err
	case "image":
		return enc.image(e, a)
	case "upload", "load", "patch":
		return enc.procedure(e, word, a)
	}
	packet, err := enc.command(name, a)
	return [][]byte{packet}, err
}

func (enc *encoder) command(name string, a *args.Args) ([]byte, error) {
	op, ok := hifitc.LookupOpcode(name)
	if !ok && !text.SameName(name, "function") {
		names := []string{"function", "table", "image", "upload", "load", "patch"}
		for op := range hifitc.Opcodes {
			names = append(names, op.String())
		}
		return nil, fmt.Errorf("unknown command %s%s; see tmtc help encode hifi", text.Quote(name), text.Suggest(name, names))
	}
	if _, _, err := enc.commands.Table.Lookup(op, nil); errors.Is(err, tmtc.ErrConfig) {
		return nil, fmt.Errorf("%w, given with -table; tmtc encode hifi table prints one to fill in", err)
	}
	arguments := a.Words()
	if err := a.Err(); err != nil {
		return nil, err
	}
	return hifiplan.Encode(enc.commands, enc.header, name, arguments...)
}
