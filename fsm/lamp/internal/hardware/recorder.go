package hardware

import (
	"io"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lamptm/science"
)

// A Recorder writes what the spacecraft would keep: telemetry as it is on the
// wire, and science frames as a recorder file. Either writer may be nil.
type Recorder struct {
	Telemetry, Science io.Writer

	Err error // of the first write that failed; nothing is written after it

	opened bool
	buf    []byte
}

// Observe writes the effect if it is telemetry, and returns r.Err.
func (r *Recorder) Observe(f *lamp.Effect) error {
	if f.Kind == lamp.SendTelemetry && r.Telemetry != nil && r.Err == nil {
		r.buf, r.Err = f.Telemetry.AppendFrame(r.buf[:0])
		r.write(r.Telemetry)
	}
	return r.Err
}

func (r *Recorder) write(w io.Writer) {
	if r.Err == nil {
		_, r.Err = w.Write(r.buf)
	}
}

// record writes a frame, after the file's header if it is the first. The header
// has no stop time, as that is not yet known.
func (r *Recorder) record(rec science.Record) {
	if r == nil || r.Science == nil || r.Err != nil {
		return
	}
	r.buf = r.buf[:0]
	if !r.opened {
		r.opened = true
		h := science.FileHeader{Type: science.FileScience, Start: science.FileTime{Seconds: rec.Time.Seconds}}
		copy(h.Name[:], "SSR/LAMP/simulated")
		r.buf, _ = h.AppendBinary(r.buf)
	}
	r.buf, r.Err = rec.AppendBinary(r.buf)
	r.write(r.Science)
}
