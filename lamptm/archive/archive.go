// Package archive reads LAMP's telemetry out of the FITS files in which NASA's
// Planetary Data System keeps it: the experiment data records, which are named
// like LAMP_ENG_0268577238_02.fit.
//
// A [PacketScanner] gives the housekeeping packets as the instrument sent them,
// and a [FrameScanner] the science frames. Each reads one table, wherever it stands
// in the file, and passes over the rest without yielding it. Otherwise they are
// the scanners that package [stream] describes.
//
// A file that is cut short is a fault, after all of its whole rows. So is a FITS
// file of another instrument, or one that lacks the table. A fault in a header
// covers the rest of the stream. Another file may follow a whole one. A row may
// have up to 1 MiB, and no more than one row is held at a time.
package archive

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/lamptm/internal/fits"
)

// Magic is how every FITS file starts, LAMP's or not.
const Magic = fits.Magic

const instrument = "LAMP"

// ErrInstrument is the fault of a FITS file whose header names another instrument.
var ErrInstrument = errs.New(tmtc.ErrUnknown, "archive: this FITS file is not LAMP's")

func missing(table string) error {
	return errs.New(tmtc.ErrUnknown, `archive: this FITS file has no table "`+table+`": it is cut short, or is not one of LAMP's experiment data records`)
}
