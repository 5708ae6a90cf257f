package framecli

import (
	"flag"
	"strconv"

	"github.com/tmtc/tmtc/ccsds/conv"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

func (s *settings) variantOption() option {
	return named("conv", "Conv.Variant", s.TakesSymbols(), &s.Conv.Variant, conv.Uncoded,
		"the input is symbols of the convolutional code, in this `variant`: ccsds, nasa-dsn, ccsds-uninverted, nasa-dsn-uninverted or none")
}

func (s *settings) rateOption() option {
	return named("puncture", "Conv.Rate", s.Conv.Rate != conv.Rate1of2, &s.Conv.Rate, conv.Rate7of8,
		"the convolutional code is punctured to this `rate`: 2/3, 3/4, 5/6 or 7/8")
}

func (s *settings) nrzmOption() option {
	return mark("nrzm", "Conv.NRZM", &s.Conv.NRZM, "the input is symbols, and its bits are NRZ-M: a 1 changes the level")
}

func (s *settings) formatOption() option {
	return named("symbols", "Conv.Symbols", s.Conv.Symbols != conv.S8, &s.Conv.Symbols, conv.Bits,
		"the input is symbols in this `format`: s8 (the default), u8, f32 or bits; without -conv they are uncoded")
}

// named makes an option that takes the name of a value from 0 to last.
func named[T enum.Named](name, field string, set bool, v *T, last T, usage string) option {
	return newOption(name, field, set, (*v).String(), func(fs *flag.FlagSet) {
		fs.Func(name, usage, func(word string) error {
			i, err := args.ParseChoice(word, enum.Names(last))
			*v = T(i)
			return err
		})
	})
}

// settleCode works out what the flags for symbols mean together.
func (s *settings) settleCode(fs *flag.FlagSet) {
	coded := cli.Given(fs, "conv", "puncture")
	s.Symbols = coded || cli.Given(fs, "symbols") || s.Conv.NRZM
	if s.Symbols && !coded {
		s.Conv.Variant = conv.Uncoded
	}
}

func (r *reader) settleSymbols(j *cli.Job) {
	r.settleCode(r.flagSet)
	if r.Symbols && r.Conv.Symbols != conv.Bits {
		j.ExpectSoftSymbols()
	}
}

func (s settings) summariseSymbols(w *report.Writer, stats conv.Stats) {
	if !s.TakesSymbols() {
		return
	}
	w.Int("symbols", stats.Symbols)
	if s.Conv.Variant == conv.Uncoded {
		return
	}
	w.Int("symbols_compared", stats.Compared)
	w.Int("symbol_errors", stats.Wrong)
	if rate, known := stats.ErrorRate(); known {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 4, 64), 64)
		w.Float("symbol_error_rate", rounded, -1, "")
	}
	w.Int("realignments", stats.Realignments)
}
