package hificli

import (
	"errors"
	"flag"
	"fmt"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/hifitc/eeprom"
	"github.com/tmtc/tmtc/internal/args"
)

// settings is the flags that reading, encoding and plans share.
type settings struct {
	table    string
	commands hifitc.Config
	pages    eeprom.Config
}

func (s *settings) flags(fs *flag.FlagSet) {
	fs.StringVar(&s.table, "table", "", "take the numbers that are not available to us from this CSV `file`")
	fs.BoolVar(&s.commands.WideCount, "wide-count", false, "assume that dumps and checks count words in 32 bits, not 16")
	numberFlag(fs, "word-len", "the size in `bytes` of a word of the LCU's memory, or of an unnamed one", 8, &s.commands.WordLen)
}

func numberFlag[T uint8 | uint16 | uint32](fs *flag.FlagSet, name, usage string, bits int, field *T) {
	fs.Func(name, usage, func(s string) error {
		v, err := args.ParseUint(s, bits)
		*field = T(v)
		return err
	})
}

// load reads the table and checks the settings.
func (s *settings) load(e *cli.Env) error {
	if s.table != "" {
		in, name, err := e.Open(s.table)
		if err != nil {
			return err
		}
		defer in.Close()
		if s.commands.Table, err = hifitc.ReadTable(in); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return errors.Join(s.commands.Check(), s.pages.Check())
}

func pageFlags(fs *flag.FlagSet, c *eeprom.Config) {
	numberFlag(fs, "base", "the word `address` of an image's page 0", 32, &c.Base)
	fs.Func("secondary-page", "the `page` at which the secondary partition starts (default 128)", func(s string) error {
		v, err := args.ParseUint(s, 8)
		if c.SecondaryPage = uint8(v); err != nil || v == 0 { // the library would take 0 for its default
			return errors.New("is not 1 to 255")
		}
		return nil
	})
	fs.BoolVar(&c.IndexFromOne, "index-from-one", false, "assume that a program's first page has index 1")
	fs.BoolVar(&c.LengthInWords, "length-in-words", false, "assume that a page's length counts 32-bit words")
	fs.BoolVar(&c.SkipCRCField, "skip-crc-field", false, "assume that the page CRC leaves out its own field")
	fs.BoolVar(&c.CRCFromZero, "crc-from-zero", false, "assume that a page's CRCs start from 0")
}
