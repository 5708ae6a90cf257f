package cli

import (
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/identify"
)

// A Speller is a reader that can give its own settings as [Format.Spell] would. A
// hint can then name flags that should be left out, as well as those that are missing.
type Speller interface {
	Spelled() []string
}

// A call is what the job was asked for.
type call struct {
	format string // empty for a verb that gives no hints
	words  []string
	hinted bool // inputs of one call are alike, so one judgement is enough
}

// trouble is what has gone wrong with the current input.
type trouble struct {
	faults  int
	first   int64 // the offset of the first
	bytes   int64
	doubted bool
}

func (t *trouble) add(f tmtc.Fault) {
	if t.faults++; t.faults == 1 {
		t.first = f.Offset
	}
	t.bytes += max(f.Len, 1)
}

// Doubt says that what has come of the current input is implausible, so that
// it is worth a hint even if it has few faults.
func (j *Job) Doubt() { j.trouble.doubted = true }

// hint says which settings read the current input, if the given ones did badly and
// others do better. Until then it costs nothing.
func (j *Job) hint(r Reader) {
	t := j.trouble
	if j.call.hinted || j.call.format == "" || len(j.Files) == 0 || j.ReadFailed() || !t.doubted && (t.faults == 0 || 16*t.bytes < j.stream.Offset) {
		return
	}
	j.call.hinted = true
	p := j.propose()
	if p.Format != identify.Unknown && !t.doubted && 2*p.Faults >= t.faults {
		return
	}
	// The sample shows nothing of faults that come after it.
	if p.cut && !t.doubted && t.first >= int64(p.size) {
		return
	}
	// Damage is no reason to read packets as one of the formats that are made of them.
	if plain := p; p.isPackets() && (p.Faults > 0 || p.cut || t.doubted) {
		if plain.Format = identify.Packets; j.advice(plain, r) == "" {
			return
		}
	}
	if advice := j.advice(p, r); advice != "" {
		j.Note("%s: %s", j.source.name, advice)
	}
}

// propose judges the current input, within the memory that a reader is allowed.
func (j *Job) propose() proposal {
	defer debug.SetGCPercent(debug.SetGCPercent(10)) // nearly all that the search allocates is soon garbage
	return propose(j.source.start())
}

// Suggest returns "; try" and the flags for the current input, or nothing if they are
// not known. It is for a reader that cannot start, and may read on from in.
func (j *Job) Suggest(in io.Reader) string {
	if j.source.size == 0 {
		io.CopyN(io.Discard, in, keptLen) // the job reports in's errors
	}
	p := j.propose()
	switch args := p.args(j.program.Formats); {
	case p.Format == identify.Unknown:
		return ""
	case args[0] == j.call.format:
		return "; try " + strings.Join(args[1:], " ")
	default:
		return "; " + otherFormat(args)
	}
}

func otherFormat(args []string) string {
	return "this looks like another format; try tmtc stats " + strings.Join(args, " ")
}

// advice compares p with the call.
func (j *Job) advice(p proposal, r Reader) string {
	formats := j.program.Formats
	given := j.wrapperFlags()
	if r, ok := r.(Speller); ok {
		given = append(given, r.Spelled()...)
	}
	if code := p.code(formats); code != "" && !strings.Contains(strings.Join(given, " "), code) {
		return "the symbols fit " + code
	}
	if p.Format == identify.Unknown {
		return ""
	}
	if p.Format.String() != j.call.format {
		return otherFormat(p.args(formats))
	}
	flags := p.flags(formats)
	var wrong []string
	for _, f := range slices.Concat(flags, given) {
		name, _, _ := strings.Cut(f, " ")
		agreed := slices.Contains(flags, f) && (slices.Contains(given, f) || j.call.has(f))
		optional := strings.HasPrefix(name, "-crc") && !slices.Contains(given, f) // leaving a check out upsets nothing
		if !agreed && !optional && !slices.Contains(wrong, name) {
			wrong = append(wrong, name)
		}
	}
	switch {
	case wrong == nil:
		return ""
	case flags == nil:
		return "probably wrong: " + strings.Join(wrong, ", ") + "; try no flags"
	}
	return "probably wrong or missing: " + strings.Join(wrong, ", ") + "; try " + strings.Join(flags, " ")
}

// wrapperFlags spells the job's own flags that change which bytes are read.
func (j *Job) wrapperFlags() []string {
	p := proposal{Result: identify.Result{Skip: int(j.options.Skip), Concat: j.concat}}
	p.options.Port = j.options.Port
	return p.flags(nil)
}

// has reports whether a flag was typed with its value.
func (c call) has(flag string) bool {
	typed := " " + strings.NewReplacer("=", " ", "--", "-").Replace(strings.Join(c.words, " ")) + " "
	return strings.Contains(typed, " "+flag+" ")
}
