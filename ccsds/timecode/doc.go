// Package timecode reads and writes the time codes of CCSDS 301.0-B-4 and
// converts them to UTC.
//
// A layout, [CUC] or [CDS], turns bytes into the exact count that they hold,
// [Ticks] or [DayTime]. An [Epoch] turns a count into a [Date], a calendar
// reading that, unlike a time.Time, can hold a leap second and picoseconds.
// [Format] does both steps at once for either layout. The ASCII forms are
// [ParseDate] and [ASCII].
//
// Leap seconds come from a built-in table, or from one that [ReadLeaps] reads.
package timecode

// A Format is a binary time code layout: a [CUC] or a [CDS].
type Format interface {
	// Check reports whether the layout is possible.
	Check() error
	// Len is the size of a code in bytes.
	Len() int
	// Date reads the code at the start of b as a UTC date.
	Date(b []byte, e Epoch) (Date, error)
	// AppendDate appends the code for a UTC date.
	AppendDate(dst []byte, d Date, e Epoch) ([]byte, error)
	// String gives the name that [LookupFormat] takes.
	String() string
}
