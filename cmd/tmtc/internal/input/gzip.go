package input

import (
	"bufio"
	"compress/gzip"
	"io"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotGzip     = errs.New(tmtc.ErrSync, "gzip: these bytes of the file are not gzip data")
	errGzipCut     = errs.New(tmtc.ErrShort, "gzip: the compressed file is cut short")
	errGzipSum     = errs.New(tmtc.ErrChecksum, "gzip: checksum does not match, so some of the data before it is wrong")
	errGzipDamaged = errs.New(tmtc.ErrValue, "gzip: the compressed data is damaged")
)

const (
	gzipMagic     = "\x1f\x8b\x08"
	gzipHeaderLen = 10
)

// isGzipHeader checks the magic number, the reserved flags and the extra
// flags of RFC 1952, section 2.3.
func isGzipHeader(b []byte) bool {
	return len(b) >= gzipHeaderLen && string(b[:3]) == gzipMagic && b[3] < 0x20 && b[8]&^6 == 0
}

// gunzip reads the members of a gzip file. After damage it goes on with the
// next member. The offsets of its faults count compressed bytes.
type gunzip struct {
	src    source
	in     *bufio.Reader
	z      gzip.Reader
	fault  func(tmtc.Fault)
	inside bool  // z is in a member
	ended  error // why z stopped, if that is still to be reported
	lost   bool  // damage is reported and no member has followed yet
}

func newGunzip(r io.Reader, fault func(tmtc.Fault)) *gunzip {
	g := &gunzip{src: source{r: r}, fault: fault}
	g.in = bufio.NewReaderSize(&g.src, 64<<10)
	return g
}

func (g *gunzip) offset() int64 { return g.src.n - int64(g.in.Buffered()) }

func (g *gunzip) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 {
		switch {
		case g.ended != nil:
			g.report(g.ended)
			g.inside, g.ended = false, nil
		case g.inside:
			n, g.ended = g.z.Read(p)
		default:
			if err := g.seek(); err != nil {
				return 0, err
			}
			g.inside, g.ended = true, g.z.Reset(g.in)
			g.z.Multistream(false)
		}
	}
	return n, nil
}

// report says why a member ended, if not because it was complete.
func (g *gunzip) report(err error) {
	f := tmtc.Fault{Err: errGzipDamaged, Offset: g.offset()}
	switch {
	case err == io.EOF:
		return
	case err == g.src.err:
		g.lost = true
		return
	case err == io.ErrUnexpectedEOF:
		f.Err = errGzipCut
	case err == gzip.ErrChecksum:
		f.Err, f.Offset, f.Len = errGzipSum, f.Offset-8, 8
	}
	g.lost = true
	g.fault(f)
}

// seek moves to the next member. Zero bytes are a tape's or a disk's padding.
func (g *gunzip) seek() error {
	start, junk := g.offset(), false
	for {
		b, err := g.in.Peek(gzipHeaderLen)
		if len(b) > 0 && !isGzipHeader(b) {
			junk = junk || b[0] != 0
			g.in.Discard(1)
			continue
		}
		if (junk || start == 0 && g.offset() > 0) && !g.lost {
			g.fault(tmtc.Fault{Err: errNotGzip, Offset: start, Len: g.offset() - start})
		}
		g.lost = false
		return err
	}
}
