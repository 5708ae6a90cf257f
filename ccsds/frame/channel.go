package frame

// MaxChannels is how many virtual channels, of all spacecraft together, an
// [Extractor] follows at once. One more takes the place of the one longest
// silent. A channel takes a buffer of 72 KiB when a packet first spans its frames.
const MaxChannels = 64

// A channel is the state of extraction on one virtual channel.
type channel struct {
	partial []byte // the start of a packet that continues in the next frame
	aligned bool   // the packet boundaries are known, so the next pointer can be checked
	next    uint32 // the frame count that is due
	lost    int64  // Extractor.lost at its last frame
	used    int64  // Stats.Good at its last frame
}

// A channelTable has a fixed size, so that frames cannot make it grow.
type channelTable struct {
	n        int
	ids      [MaxChannels]uint16 // version, spacecraft and channel, as in the header
	channels [MaxChannels]channel
}

// find returns the channel for id. If id is not known, the channel is an unused
// one or the stalest, still as its last owner left it.
func (t *channelTable) find(id uint16) (ch *channel, known bool) {
	for i, v := range t.ids[:t.n] {
		if v == id {
			return &t.channels[i], true
		}
	}
	i := t.n
	if i < MaxChannels {
		t.n++
	} else {
		i = 0
		for j := range t.channels {
			if t.channels[j].used < t.channels[i].used {
				i = j
			}
		}
	}
	t.ids[i] = id
	return &t.channels[i], false
}
