package timecode

import (
	"strconv"
	"strings"
)

// LookupFormat returns the layout with a name such as "cuc4.2" or "cds2.2".
// For CUC the numbers are the coarse and fine octets, and for CDS the octets
// of the day (2 or 3) and of the sub-millisecond segment (0, 2 or 4). The
// suffix "+p" adds a P-field, and "+pa" one that names an agency epoch.
func LookupFormat(name string) (Format, bool) {
	name, suffix, pField := strings.Cut(strings.ToLower(name), "+")
	agency := suffix == "pa"
	if len(name) < 3 || pField && !agency && suffix != "p" {
		return nil, false
	}
	first, second, _ := strings.Cut(name[3:], ".")
	a, errA := strconv.ParseUint(first, 10, 8)
	b, errB := strconv.ParseUint(second, 10, 8)
	var f Format
	switch {
	case errA != nil || errB != nil:
	case name[:3] == "cuc":
		f = CUC{int(a), int(b), pField, agency}
	case name[:3] == "cds" && (a == 2 || a == 3) && b%2 == 0:
		f = CDS{LongDay: a == 3, Resolution: Resolution(b / 2), PField: pField, Agency: agency}
	}
	if f == nil || f.Check() != nil {
		return nil, false
	}
	return f, true
}

// String gives the name that [LookupFormat] takes.
func (f CUC) String() string { return formatName("cuc", f.Coarse, f.Fine, f.PField, f.Agency) }

// String gives the name that [LookupFormat] takes.
func (f CDS) String() string {
	return formatName("cds", f.dayLen(), 2*int(f.Resolution), f.PField, f.Agency)
}

func formatName(kind string, a, b int, pField, agency bool) string {
	name := kind + strconv.Itoa(a) + "." + strconv.Itoa(b)
	switch {
	case pField && agency:
		return name + "+pa"
	case pField:
		return name + "+p"
	}
	return name
}

// LookupEpoch returns an epoch by name:
//
//	ccsds  1958-01-01 TAI, the zero Epoch
//	gps    1980-01-06 GPS
//	unix   1970-01-01 POSIX
//	j2000  2000-01-01T12:00 TT
//	fermi  2001-01-01 UTC
//
// Any other is named by its start and scale, as in "2000-01-01T00:00:00/utc".
func LookupEpoch(name string) (Epoch, bool) {
	switch strings.ToLower(name) {
	case "ccsds":
		return Epoch{}, true
	case "gps":
		return GPSEpoch(), true
	case "unix":
		return UnixEpoch(), true
	case "j2000":
		return J2000Epoch(), true
	case "fermi":
		return FermiEpoch(), true
	}
	date, scale, _ := strings.Cut(name, "/")
	start, err := ParseDate(date)
	for s, n := range scaleNames {
		if e := (Epoch{Start: start, Scale: Scale(s)}); err == nil && strings.EqualFold(scale, n) && e.Check() == nil {
			return e, true
		}
	}
	return Epoch{}, false
}
