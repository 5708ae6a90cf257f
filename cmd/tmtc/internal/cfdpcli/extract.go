package cfdpcli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
)

// maxNamed is how many missing ranges a fault's line names. The report has all.
const maxNamed = 100

// deliver puts a file in its place, and reports it.
func (r *reader) deliver(j *cli.Job, d *cfdp.Delivery) {
	if d.Verdict == cfdp.Repeat {
		if err := r.folder.discard(d); err != nil {
			j.Fail(err)
		}
		return
	}
	var path string
	if d.Verdict != cfdp.NoFile {
		var err error
		if path, err = r.folder.keep(d); err != nil {
			j.Fail(fmt.Errorf("transaction %v: %w", d.Header.Transaction(), err))
			return
		}
	}
	t, w := copyOf(d), j.Report
	if w.JSON() {
		w.Summary()
		if path != "" {
			w.String("path", path)
		}
		t.describe(w)
		w.End()
	} else if path != "" {
		fmt.Fprintf(j.Out, "%-12v %s\n", d.Verdict, path)
	}
	switch id := d.Header.Transaction(); {
	case d.Verdict.Fault():
		j.Env.Fault("transaction %v, kept as %s: %s", id, path, strings.Join(explain(d, t.missing, w.JSON()), "; "))
	case d.Verdict == cfdp.NoFile:
		j.Note("transaction %v has no file, or only its receiver was heard", id)
	case d.Metadata.Size != 0 && d.Metadata.Size != d.EOF.Size:
		j.Note("transaction %v: %s", id, twoSizes(d))
	}
}

// reportDamage is what stats does in place of deliver.
func reportDamage(j *cli.Job, d *cfdp.Delivery) {
	if damaged(d.Verdict) {
		j.Env.Fault("transaction %v: %s", d.Header.Transaction(), strings.Join(explain(d, slices.Collect(d.Missing), true), "; "))
	}
}

func twoSizes(d *cfdp.Delivery) string {
	return fmt.Sprintf("the Metadata gave a size of %d bytes, and the EOF %d", d.Metadata.Size, d.EOF.Size)
}

// explain lists what is wrong with a file. brief says that its ranges are listed elsewhere.
func explain(d *cfdp.Delivery, missing []cfdp.Range, brief bool) (why []string) {
	say := func(format string, a ...any) { why = append(why, fmt.Sprintf(format, a...)) }
	size, sized := d.Size()
	switch sum, _ := d.Checksum(d.ChecksumType); d.Verdict {
	case cfdp.BadChecksum:
		say("its %v checksum is %08x, and the EOF has %08x", d.ChecksumType, sum, d.EOF.Checksum)
	case cfdp.Unsupported:
		say("checksum type %d is not supported", d.ChecksumType)
	case cfdp.Oversize:
		say("data lay past its size of %d bytes", size)
	case cfdp.Conflicting:
		if say("its PDUs disagree, and it has no checksum to decide by"); d.Metadata.Size > size {
			say("%s", twoSizes(d))
		}
	case cfdp.Cancelled:
		if d.EOF.Condition != cfdp.NoError {
			say("the sender cancelled it (%v)", d.EOF.Condition)
		} else {
			say("the receiver cancelled it (%v)", d.Finished.Condition)
		}
	}
	if names := rangeNames(missing); brief && len(names) > maxNamed {
		say("missing bytes %s and %d more ranges", strings.Join(names[:maxNamed], ", "), len(names)-maxNamed)
	} else if len(names) > 0 {
		say("missing bytes %s", strings.Join(names, ", "))
	}
	if !d.HasMetadata {
		say("no Metadata")
	}
	if !d.HasEOF {
		say("no EOF")
	}
	if !sized {
		say("its size is not known")
	}
	types := []cfdp.ChecksumType{cfdp.CRC32, cfdp.CRC32C, cfdp.Modular}
	i := slices.IndexFunc(types, func(t cfdp.ChecksumType) bool {
		sum, ok := d.Checksum(t)
		return ok && sum == d.EOF.Checksum
	})
	switch {
	case i >= 0 && d.HasMetadata:
		say("it matches by %v, so try -checksum %[1]v", types[i])
	case i >= 0:
		say("the data is whole, and matches the EOF by %v", types[i])
	}
	return why
}
