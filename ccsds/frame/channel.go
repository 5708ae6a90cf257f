package frame

// MaxChannels is how many virtual channels, of all spacecraft together, an
// [Extractor] follows at once. In USLP each MAP counts as one. One more takes the place of the one longest
// silent. A channel takes a buffer for the longest space packet when a packet first spans its frames.
const MaxChannels = 64

// A channelID is the version, spacecraft and virtual channel, as in the header.
type channelID uint32

func (f *Frame) channelID() channelID {
	id := channelID(f.b[0])<<8 | channelID(f.b[1])
	switch {
	case Version(id>>14) == TM:
		id &^= tmOCFFlag
	case f.issue5:
		id |= channelID(f.b[5]&aosSpareBits) << 16
	}
	return id
}

func (id channelID) split() (Version, SCID, VCID) {
	if Version(id>>14&3) == TM {
		return TM, SCID(id >> 4), VCID(id >> 1 & 7)
	}
	return AOS, SCID(id>>6&0xFF | id>>12&0x300), VCID(id & maxVCID)
}

// A channel is the state of extraction on one virtual channel.
type channel struct {
	partial []byte // the start of a packet that continues in the next frame
	size    int    // all of that packet, once its header is whole and has been accepted; else 0
	aligned bool   // the packet boundaries are known, so the next pointer can be checked
	pieces  pieces
	counter counter
	last    []byte // the data of its last frame, kept to tell a repeat
	lost    int64  // Extractor.lost at its last frame
	used    int64  // Stats.Good at its last frame
}

// A channelTable has a fixed size, so that frames cannot make it grow.
type channelTable struct {
	n        int
	ids      [MaxChannels]channelID
	channels [MaxChannels]channel
}

// lookup returns the channel for id, or nil.
func (t *channelTable) lookup(id channelID) *channel {
	for i, v := range t.ids[:t.n] {
		if v == id {
			return &t.channels[i]
		}
	}
	return nil
}

// claim returns a channel for a new id: an unused one or the stalest, still as
// its last owner left it.
func (t *channelTable) claim(id channelID) *channel {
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
	return &t.channels[i]
}
