package cfdpplan

import (
	"slices"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

type property = fsm.Property[world, event, effect]

func open(s *cfdp.State) bool { return s.Phase() != cfdp.Idle && s.Phase() != cfdp.Done }

// senderAtWork reports whether the sender is open, and has sent no cancelling EOF.
func (w *world) senderAtWork() bool {
	return open(&w.ends[sender]) && !slices.ContainsFunc(w.link.packets[:w.link.n], func(p packet) bool {
		return p.kind == pdu.KindEOF && p.condition != pdu.NoError
	})
}

func arrives(t *transition, k pdu.Kind) bool {
	return t.Event.action == deliver && t.Event.pdu.kind == k
}

func sends(t *transition, want name) bool {
	return slices.ContainsFunc(t.Effects, func(f effect) bool {
		n, ok := nameOf(f.Effect)
		return ok && n == want
	})
}

// common is what every model must show.
func common() []property {
	return []property{{
		Name:  "when either end reports the file delivered, the receiver has kept a file equal to the sender's",
		Where: func(w world) bool { return w.result(sender).Delivered() || w.result(receiver).Delivered() },
		State: func(w world) bool { return w.kept && w.whole() },
	}, {
		Name:  "when the receiver has kept a file, it equals the sender's",
		Where: func(w world) bool { return w.kept },
		State: func(w world) bool { return w.whole() },
	}, {
		Name:  "while a transaction is open, both ends can finish it with no more PDUs arriving, by timers, sending and resuming alone",
		From:  func(w world) bool { return open(&w.ends[sender]) || open(&w.ends[receiver]) },
		Via:   func(ev event) bool { return ev.action == expire || ev == ready || ev.inner.Kind == cfdp.Resume },
		Reach: func(w world) bool { return !open(&w.ends[sender]) && !open(&w.ends[receiver]) },
	}, {
		Name: "once an end is done, it stays done with the same result",
		When: func(t *transition) bool {
			return t.From.ends[sender].Phase() == cfdp.Done || t.From.ends[receiver].Phase() == cfdp.Done
		},
		Step: func(t *transition) bool {
			for s := range receiver + 1 {
				if t.From.ends[s].Phase() == cfdp.Done && (t.To.ends[s].Phase() != cfdp.Done || t.To.result(s) != t.From.result(s)) {
					return false
				}
			}
			return true
		},
	}}
}

func acknowledging() []property {
	return []property{{
		Name: "when an EOF or Finished arrives, even a repeated or cancelling one, it is acknowledged with its condition",
		When: func(t *transition) bool { return arrives(t, pdu.KindEOF) || arrives(t, pdu.KindFinished) },
		Step: func(t *transition) bool {
			return sends(t, name{kind: pdu.KindACK, directive: t.Event.pdu.kind, condition: t.Event.pdu.condition})
		},
	}}
}

func checking() []property {
	return []property{{
		Name:  "when the receiver reports a checksum failure, the link has changed a segment",
		Where: func(w world) bool { return w.result(receiver).Condition == pdu.ChecksumFailure },
		State: func(w world) bool { return w.damaged },
	}}
}

func repairing() []property {
	return []property{{
		Name: "when the receiver sends NAKs on an EOF or a timer, they ask for every segment that it has not stored",
		When: func(t *transition) bool {
			return (arrives(t, pdu.KindEOF) || t.Event.action == expire) &&
				slices.ContainsFunc(t.Effects, func(f effect) bool { return f.PDU.Kind == pdu.KindNAK })
		},
		Step: func(t *transition) bool {
			for at := range uint64(t.To.size) {
				asks := func(f effect) bool { return f.Kind == cfdp.Ask && f.Range.Start <= at && at < f.Range.End }
				if t.To.file[at] == 0 && !slices.ContainsFunc(t.Effects, asks) {
					return false
				}
			}
			return true
		},
	}, {
		Name: "when a NAK reaches a sender that has not cancelled or ended, it sends the Metadata, or queues every segment, asked for",
		When: func(t *transition) bool { return arrives(t, pdu.KindNAK) && t.From.senderAtWork() },
		Step: func(t *transition) bool {
			asked := t.Event.pdu
			for r := range t.To.ends[sender].Gaps {
				if asked.end > 0 && r.Start <= uint64(asked.start) && uint64(asked.end) <= r.End {
					return true
				}
			}
			return asked.end == 0 && sends(t, name{kind: pdu.KindMetadata})
		},
	}, {
		Name: "while the sender has not cancelled or ended and the receiver has no result, both can still come to report the file delivered, with no timer expiring",
		From: func(w world) bool {
			_, settled := w.ends[receiver].Result()
			return w.senderAtWork() && !settled
		},
		Via:   func(ev event) bool { return ev.action != expire },
		Reach: func(w world) bool { return w.result(sender).Delivered() && w.result(receiver).Delivered() },
	}}
}

func suspending() []property {
	stays := func(t *transition, s side) bool { return t.From.ends[s].Suspended() && t.To.ends[s].Suspended() }
	return []property{{
		Name: "while an end stays suspended, it sends only ACKs and has no timer running",
		When: func(t *transition) bool { return stays(t, sender) || stays(t, receiver) },
		Step: func(t *transition) bool {
			for s := range receiver + 1 {
				_, runs := t.To.ends[s].Deadline()
				speaks := slices.ContainsFunc(t.Effects, func(f effect) bool {
					return f.side == s && f.Kind == cfdp.Send && f.PDU.Kind != pdu.KindACK
				})
				if stays(t, s) && (runs || speaks) {
					return false
				}
			}
			return true
		},
	}, {
		Name: "when a receiver that knows of a gap resumes, it sends a NAK",
		When: func(t *transition) bool {
			return t.Event.inner.Kind == cfdp.Resume && t.Event.side == receiver && len(slices.Collect(t.From.ends[receiver].Gaps)) > 0
		},
		Step: func(t *transition) bool {
			return slices.ContainsFunc(t.Effects, func(f effect) bool { return f.PDU.Kind == pdu.KindNAK })
		},
	}}
}
