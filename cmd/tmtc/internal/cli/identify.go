package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/identify"
)

// Identify returns the verb that says what a file is, among the program's formats.
func Identify() Verb {
	return Verb{Name: "identify", Usage: "[flags] [FILE...]", About: "say what a file is, and which flags read it", Run: identifyFiles}
}

func identifyFiles(e *Env, words []string) error {
	fs := e.FlagSet("")
	json := fs.Bool("json", false, "print JSON, one object for each file")
	paths, err := e.Parse(fs, words, "It judges the first 4 MiB. If it cannot tell, it proposes nothing and the status is 1.")
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	w := report.New(e.Out, *json)
	for i, path := range paths {
		if i > 0 && !*json {
			e.Out.WriteByte('\n')
		}
		if err := e.identifyFile(w, path); err != nil {
			e.Fail(err)
		}
	}
	return nil
}

func (e *Env) identifyFile(w *report.Writer, path string) error {
	in, name, err := e.Open(path)
	if err != nil {
		return err
	}
	head, cut, err := readHead(e.Watch(name, in))
	if err = errors.Join(err, in.Close()); err != nil {
		return err
	}
	p := propose(head, cut)
	e.describeProposal(w, p, path)
	if p.Format == identify.Unknown {
		e.Fault("%s: cannot tell what this is, so nothing is proposed", name)
	}
	return nil
}

func (e *Env) describeProposal(w *report.Writer, p proposal, path string) {
	formats := e.program.Formats
	w.Summary()
	defer w.End()
	w.Phrase("file", path)
	w.String("format", p.Format.String())
	if i := slices.IndexFunc(formats, func(f Format) bool { return f.Name == p.Format.String() }); i >= 0 && !w.JSON() {
		w.Remark(formats[i].About)
	}
	w.String("confidence", p.Confidence().String())
	w.String("input", p.form.String())
	if p.gzip {
		w.Bool("gzip", true)
	}
	w.Int("bytes_judged", int64(p.size))
	if !w.JSON() && p.cut {
		w.Remark("the start only")
	}
	sentences(w, "reasons", "because", p.Reasons)
	sentences(w, "guesses", "but", p.Guesses)
	if code := p.code(formats); code != "" {
		w.Phrase("code", code)
	}
	if p.Format == identify.Unknown {
		return
	}
	args := p.args(formats)
	if w.JSON() {
		w.Int("evidence_bits", int64(p.Bits))
		w.Strings("args", args)
	}
	w.Int("faults", int64(p.Faults))
	if path != "-" {
		args = append(args, shellWord(path))
	}
	w.Phrase("command", "tmtc stats "+strings.Join(args, " "))
}

// sentences writes a list in JSON, and in text a line for each.
func sentences(w *report.Writer, key, lead string, list []string) {
	if w.JSON() {
		w.Strings(key, list)
		return
	}
	for _, s := range list {
		w.Phrase(lead, s)
	}
}

// shellWord writes a path so that a POSIX shell, and then the command, take it as it is.
func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@"
	if strings.Trim(path, plain) == "" {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
