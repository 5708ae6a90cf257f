// Package flags names the sets of bits in status and flag words.
package flags

import (
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/internal/enum"
)

// String joins the names of the bits set in v, where names[i] is that of bit
// i. Bits with no name come last, in hex. The empty set is "none".
func String[T enum.Value](names []string, v T) string {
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
