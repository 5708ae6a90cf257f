// Package enum gives the library's enumerations their names.
package enum

import "strconv"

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
