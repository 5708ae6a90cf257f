package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/text"
)

// APIDList is a flag that takes APIDs, with commas or given again and again.
type APIDList []ccsds.APID

// String implements [flag.Value]. The list has no default to show.
func (l *APIDList) String() string { return "" }

// Set adds the APIDs in s, which commas separate.
func (l *APIDList) Set(s string) error {
	for word := range strings.SplitSeq(s, ",") {
		v, err := args.ParseUint(strings.TrimSpace(word), 11)
		if err != nil {
			return fmt.Errorf("APID %s %w", text.Quote(word), err)
		}
		*l = append(*l, ccsds.APID(v))
	}
	return nil
}

// Selects reports whether a is listed, or nothing is.
func (l APIDList) Selects(a ccsds.APID) bool { return len(l) == 0 || slices.Contains(l, a) }
