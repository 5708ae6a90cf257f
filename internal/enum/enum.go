// Package enum gives the library's enumerations their names.
package enum

import (
	"strconv"
	"strings"
)

// Value is the underlying type of an enumeration.
type Value interface {
	~uint8 | ~uint16 | ~uint32
}

// Name returns names[v]. A value with no name is kept in sight as "kind(v)",
// which is the only case that allocates.
func Name[T Value](names []string, kind string, v T) string {
	if uint64(v) < uint64(len(names)) && names[v] != "" {
		return names[v]
	}
	return kind + "(" + strconv.FormatUint(uint64(v), 10) + ")"
}

// Flags joins the names of the bits set in v, where names[i] is that of bit
// i. Bits with no name come last, in hex. The empty set is "none".
func Flags[T Value](names []string, v T) string {
	if v == 0 {
		return "none"
	}
	var parts []string
	for i, name := range names {
		if name != "" && v>>i&1 != 0 {
			parts = append(parts, name)
			v &^= 1 << i
		}
	}
	if v != 0 {
		parts = append(parts, "0x"+strconv.FormatUint(uint64(v), 16))
	}
	return strings.Join(parts, ",")
}

// Named is an enumeration of the library.
type Named interface {
	Value
	String() string
}

// Names returns the names of an enumeration's values from 0 to last.
func Names[T Named](last T) []string {
	names := make([]string, int(last)+1)
	for i := range names {
		names[i] = T(i).String()
	}
	return names
}
