package lampcli

import (
	"bytes"
	"fmt"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lamptm/archive"
)

// sniffFITS reports whether in is a FITS file, and returns a reader of all of it.
// It stops at the first byte that tells, so a live link is not held up.
func sniffFITS(in io.Reader) (all io.Reader, isFITS bool) {
	head := make([]byte, len(archive.Magic))
	for i := range head {
		if _, err := io.ReadFull(in, head[i:i+1]); err != nil {
			return bytes.NewReader(head[:i]), false // the job reports in's errors
		}
		if head[i] != archive.Magic[i] {
			return io.MultiReader(bytes.NewReader(head[:i+1]), in), false
		}
	}
	return io.MultiReader(bytes.NewReader(head), in), true
}

// naming adds the instrument's name to the refusal of another's file.
func naming(f tmtc.Fault, instrument string) tmtc.Fault {
	if f.Err == archive.ErrInstrument {
		f.Err = fmt.Errorf("%w: its instrument is %s", f.Err, text.Quote(instrument))
	}
	return f
}

func (r *linkReader) readArchive(in io.Reader) {
	s := archive.NewPacketScanner(in)
	for p, err := range s.All {
		if r.offset = s.Offset(); err != nil {
			r.j.Fault(naming(s.Fault(), s.Instrument()))
		} else {
			r.housekeepingPacket(p.Bytes(), false)
		}
	}
}

func (r *scienceReader) readArchive(j *cli.Job, in io.Reader) error {
	s := archive.NewFrameScanner(in)
	for rec, err := range s.All {
		if err != nil {
			j.Fault(naming(s.Fault(), s.Instrument()))
		} else if err := r.frame(j, rec, s.Offset()); err != nil {
			return err
		}
	}
	return nil
}
