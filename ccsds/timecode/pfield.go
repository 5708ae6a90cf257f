package timecode

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The P-fields, with sizes in bits:
//
//	CUC  extension 1, id 3, coarse-1 2, fine 2 [extension 1, more coarse 2, more fine 3, mission 2]
//	CDS  extension 1, id 3, epoch 1, day size 1, resolution 2
const (
	pExtension  = 0x80
	idCUC       = 1
	idCUCAgency = 2
	idCDS       = 4
)

var (
	errPShort    = errs.New(tmtc.ErrShort, "timecode: P-field ends early")
	errNotCUC    = errs.New(tmtc.ErrUnknown, "timecode: P-field's code id is not CUC")
	errNotCDS    = errs.New(tmtc.ErrUnknown, "timecode: P-field's code id is not CDS")
	errPLong     = errs.New(tmtc.ErrValue, "timecode: P-field is extended past the octets that are defined")
	errPReserved = errs.New(tmtc.ErrValue, "timecode: P-field's CDS resolution is reserved")
)

func (f CUC) extended() bool { return f.Coarse > 4 || f.Fine > 3 }

func (f CUC) appendPField(dst []byte) []byte {
	coarse, fine := min(f.Coarse, 4), min(f.Fine, 3)
	p := byte((idCUC+bit(f.Agency))<<4 | (coarse-1)<<2 | fine)
	if !f.extended() {
		return append(dst, p)
	}
	return append(dst, p|pExtension, byte((f.Coarse-coarse)<<5|(f.Fine-fine)<<2))
}

func parseCUCPField(b []byte) (f CUC, n int, err error) {
	if len(b) == 0 {
		return CUC{}, 1, errPShort
	}
	id := b[0] >> 4 & 7
	if id != idCUC && id != idCUCAgency {
		return CUC{}, 0, errNotCUC
	}
	f = CUC{Coarse: int(b[0]>>2&3) + 1, Fine: int(b[0] & 3), PField: true, Agency: id == idCUCAgency}
	switch {
	case b[0]&pExtension == 0:
		return f, 1, nil
	case len(b) < 2:
		return CUC{}, 2, errPShort
	case b[1]&pExtension != 0:
		return CUC{}, 0, errPLong
	}
	f.Coarse += int(b[1] >> 5 & 3)
	f.Fine += int(b[1] >> 2 & 7)
	return f, 2, nil
}

func (f CDS) pField() byte {
	return byte(idCDS<<4|bit(f.Agency)<<3|bit(f.LongDay)<<2) | byte(f.Resolution)
}

func parseCDSPField(b []byte) (f CDS, n int, err error) {
	switch {
	case len(b) == 0:
		return CDS{}, 1, errPShort
	case b[0]>>4&7 != idCDS:
		return CDS{}, 0, errNotCDS
	case b[0]&pExtension != 0:
		return CDS{}, 0, errPLong
	case Resolution(b[0]&3) > Picoseconds:
		return CDS{}, 0, errPReserved
	}
	return CDS{LongDay: b[0]&4 != 0, Resolution: Resolution(b[0] & 3), PField: true, Agency: b[0]&8 != 0}, 1, nil
}
