package lat

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
)

// A spec describes a field. A layout is a list of them with no gaps, so their
// widths give their places.
type spec struct {
	name             string
	kind             Kind
	size, bit, width int
	meaning          func(Field) string
}

var (
	primaryLayout = join(
		word(2,
			number("version", 3, ""),
			named[ccsds.Type]("type", 1),
			flag("secondary"),
			number("apid", 11, "")),
		word(2,
			field("segment", KindName, 2, func(f Field) string { return ccsds.Segment(3 - f.Raw).String() }),
			number("count", 14, "")),
		word(2, field("length", KindNumber, 16, func(f Field) string {
			return strconv.FormatUint(f.Raw+ccsds.MinLen, 10) + " bytes in all"
		})))

	seconds    = word(4, number("seconds", 32, " s since 2001"))
	timeLayout = join(seconds, word(4, number("micros", 32, " us")))

	attitudeLayout = join(timeLayout, floats(8, "", "qx", "qy", "qz", "qw"), floats(4, " rad/s", "rate_x", "rate_y", "rate_z"))

	ancillaryLayout = join(timeLayout, floats(4, " m", "x", "y", "z"), floats(4, " m/s", "vx", "vy", "vz"),
		word(1, spare(5), named[GNCMode]("gnc_mode", 3)),
		word(1, number("fill", 8, " %")),
		flagWord(2, "", ancillaryNames[:]))

	timeToneLayout = join(seconds, flagWord(2, "", toneNames[:]))

	mainFeedLayout = word(4, unknown(10), number("siu", 2, ""), unknown(16), flag("pdu0"), unknown(3))

	stateLayout = join(
		word(2, named[Action]("action", 16)),
		word(4, field("status", KindNumber, 32, func(f Field) string { return Status(f.Raw).String() })),
		word(1, named[Mode]("mode", 8)),
		word(1, number("virtual_mode", 8, "")),
		word(1, spare(7), flag("saa")),
		word(1, named[TaskState]("lci", 8)),
		word(1, named[TaskState]("ldf", 8)),
		word(1, named[TaskState]("lpa", 8)),
		flagWord(1, "too_", tooNames[:]),
		word(1, spare(2), flag("arr_pending"), number("arr_burst", 3, ""), flag("arr_active"), flag("arr_ready")))

	longStateLayout = join(
		word(4, number("too_seconds", 32, " s left")),
		word(4, number("arr_seconds", 32, " s left")),
		word(1, spare(5), flag("gbm_interrupt_allowed"), unknown(1), flag("gbm_repoint_allowed")),
		flagWord(1, "hv_", hvNames[:]),
		word(2, spare(16)),
		word(4, number("gbm_seconds", 32, " s left")))
)

func join(layouts ...[]spec) []spec { return slices.Concat(layouts...) }

// word places fields in a word of size bytes, from its top bit down.
func word(size int, fields ...spec) []spec {
	bit := 0
	for i := range fields {
		fields[i].size, fields[i].bit = size, bit
		bit += fields[i].width
	}
	return fields
}

func field(name string, kind Kind, width int, meaning func(Field) string) spec {
	return spec{name: name, kind: kind, width: width, meaning: meaning}
}

func number(name string, width int, unit string) spec {
	return field(name, KindNumber, width, func(f Field) string { return strconv.FormatUint(f.Raw, 10) + unit })
}

func named[T interface {
	~uint8 | ~uint16
	String() string
}](name string, width int) spec {
	return field(name, KindName, width, func(f Field) string { return T(f.Raw).String() })
}

func flag(name string) spec {
	return field(name, KindFlag, 1, func(f Field) string { return strconv.FormatBool(f.Raw != 0) })
}

func spare(width int) spec {
	return field("spare", KindSpare, width, func(Field) string { return "should be zero" })
}

func unknown(width int) spec {
	return field("data", KindOpaque, width, func(Field) string { return "" })
}

// flagWord is a word whose low bits have the names, from bit 0 up.
func flagWord(size int, prefix string, names []string) []spec {
	fields := []spec{spare(8*size - len(names))}
	for _, name := range slices.Backward(names) {
		fields = append(fields, flag(prefix+strings.ReplaceAll(name, "-", "_")))
	}
	return word(size, fields...)
}

func numbers(names ...string) (layout []spec) {
	for _, name := range names {
		layout = append(layout, word(4, number(name, 32, ""))...)
	}
	return layout
}

func floats(size int, unit string, names ...string) (layout []spec) {
	meaning := func(f Field) string { return strconv.FormatFloat(f.Float(), 'g', -1, f.Width) + unit }
	for _, name := range names {
		layout = append(layout, word(size, field(name, KindFloat, 8*size, meaning))...)
	}
	return layout
}

func opaque(size int) (layout []spec) {
	for ; size > 0; size -= 4 {
		n := min(size, 4)
		layout = append(layout, word(n, unknown(8*n))...)
	}
	return layout
}
