package frame

import (
	"cmp"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

// This file finds room for partial packets. Each channel can have a buffer for the
// longest space packet. The few buffers for anything longer go where they are needed.

const maxLongBuffers = 16

var (
	errEncapLen = errs.New(tmtc.ErrLimit, "frame: encapsulation packet is longer than the limit")
	errNoBuffer = errs.New(tmtc.ErrLimit, "frame: too many packets or units of over 64 KiB are being joined at once")
)

// reserve makes room for the channel's partial packet to reach n bytes, or drops
// it if there can be none.
func (x *Extractor) reserve(ch *channel, n int) {
	const longestHeader = 8
	if len(ch.partial) >= longestHeader {
		ch.size = n
	}
	if n <= ccsds.MaxLen && x.config.MaxEncapLen == 0 || !isEncap(ch.partial) {
		return
	}
	switch {
	case n > x.encapLimit():
		if x.drop(ch) {
			x.fail(errEncapLen)
		}
	case n+x.config.Len > cap(ch.partial) && !x.grow(ch, n):
		x.refuse(ch, errNoBuffer)
	}
}

func (x *Extractor) encapLimit() int { return cmp.Or(x.config.MaxEncapLen, DefaultMaxEncapLen) }

// grow gives the channel a buffer for a packet of n bytes and the rest of the frame
// in which it ends. It returns false if all the long ones are in use.
func (x *Extractor) grow(ch *channel, n int) bool {
	room := ccsds.MaxLen
	if n > room {
		room = x.encapLimit()
		for i := range x.table.channels {
			if other := &x.table.channels[i]; len(other.partial) == 0 && cap(other.partial) >= room+x.config.Len {
				ch.partial, other.partial = append(other.partial, ch.partial...), ch.partial[:0]
				return true
			}
		}
		if x.longBuffers > maxLongBuffers { // one may be the spare
			return false
		}
		x.longBuffers++
	}
	ch.partial = append(make([]byte, 0, room+x.config.Len), ch.partial...)
	return true
}
