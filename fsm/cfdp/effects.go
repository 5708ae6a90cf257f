package cfdp

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
)

// This file is how a Transfer carries out the machine's effects.

const (
	crcLen       = 2
	readBack     = 32 << 10            // bytes read at a time for a checksum
	maxResponses = math.MaxUint16 - 16 // what fits a Finished beside its other fields
)

// A runningSum is the checksum of the file up to end. It follows the data for as
// long as that comes in order, so only the rest has to be read back.
type runningSum struct {
	value uint32
	end   uint64
}

func (s *runningSum) add(t pdu.ChecksumType, offset uint64, b []byte) {
	if offset == s.end {
		s.value, s.end = t.Update(s.value, offset, b), offset+uint64(len(b))
	}
}

func (t *Transfer) run(ev *Event) fsm.Outcome {
	out := t.m.step(ev)
	t.drain()
	return out
}

// drain carries out the effects, and those of the answers that it gives.
func (t *Transfer) drain() {
	for i := 0; i < len(t.m.effects); i++ {
		switch f := &t.m.effects[i]; f.Kind {
		case Send:
			t.send(&f.PDU)
		case Ask:
			t.asks = append(t.asks, f.Range)
		case Store:
			t.store(f.Range)
		case Sum:
			t.answerSum(f.ChecksumType, f.Range.End)
		case Keep:
			t.keep()
		}
	}
	t.m.effects = t.m.effects[:0]
}

// reject makes an error of the file a filestore rejection, unless the transaction
// is already failing.
func (t *Transfer) reject(err error) {
	if t.note(err); !t.m.cancelling() {
		t.m.step(&Event{Kind: Fail, Condition: pdu.FilestoreRejection})
	}
}

func (t *Transfer) read(b []byte, offset uint64) error {
	if t.File == nil {
		return errNoFile
	}
	n, err := t.File.ReadAt(b, int64(offset))
	switch {
	case n == len(b):
		return nil
	case err == nil || err == io.EOF:
		return errShort
	}
	return err
}

func (t *Transfer) store(r pdu.Range) {
	w, ok := t.File.(io.WriterAt)
	if !ok {
		t.reject(errNoFile)
		return
	}
	data := t.arrived[r.Start-t.offset : r.End-t.offset]
	if _, err := w.WriteAt(data, int64(r.Start)); err != nil {
		t.reject(err)
		return
	}
	if t.m.hasMetadata { // which names the checksum
		t.sum.add(t.m.checksumType, r.Start, data)
	}
}

func (t *Transfer) answerSum(kind pdu.ChecksumType, end uint64) {
	if t.sum.end > end { // data past the size, if that fault is ignored
		t.sum = runningSum{}
	}
	for t.m.phase == Summing && t.sum.end < end && kind != pdu.Null {
		n := int(min(end-t.sum.end, readBack))
		t.buf = slices.Grow(t.buf[:0], n)[:n]
		err := t.read(t.buf, t.sum.end)
		if err != nil && t.m.cancelling() {
			break // the receiver must still be told, and will not look at the sum
		}
		if err != nil {
			t.reject(err)
			return
		}
		t.sum.add(kind, t.sum.end, t.buf)
	}
	t.m.step(&Event{Kind: Summed, Checksum: t.sum.value})
}

func (t *Transfer) keep() {
	if t.m.phase != Keeping { // a fault has come between
		return
	}
	if t.metadata.Size = t.m.size; t.Keep != nil {
		if err := t.Keep(t.metadata); err != nil {
			t.reject(err)
			return
		}
	}
	perform := t.Perform != nil && t.m.result.Condition == pdu.NoError
	for tlv := range t.metadata.Options.All {
		r, ok := tlv.Request()
		if !ok {
			continue
		}
		status := pdu.ActionNotPerformed
		if perform {
			status = min(t.Perform(r), pdu.ActionNotPerformed)
			perform = status == pdu.ActionDone
		}
		// A response is a byte longer than its request, and may not fit where that did.
		if b, err := (pdu.Response{Request: r, Status: status}).AppendBinary(t.responses); err == nil && len(b) <= maxResponses {
			t.responses = b
		}
	}
	t.m.step(&Event{Kind: Kept})
}

func (t *Transfer) send(m *Message) {
	var err error
	if m.Kind == pdu.KindFileData {
		t.sendData(m.Range)
	} else if t.buf, err = t.appendDirective(t.buf[:0], m); err == nil {
		_, err = t.Link.Write(t.buf)
	}
	t.note(err)
}

// sendData reads the file straight to its place in the PDU.
func (t *Transfer) sendData(r pdu.Range) {
	end := t.dataStart + int(r.End-r.Start)
	t.segment = slices.Grow(t.segment, max(end+crcLen-len(t.segment), 0))
	data := t.segment[t.dataStart:end]
	err := t.read(data, r.Start)
	if err != nil {
		t.reject(err)
		return
	}
	t.sum.add(t.m.checksumType, r.Start, data)
	// Most PDUs differ from the one before only in their offset, which stands just before the data.
	switch {
	case len(t.segment) != end || t.header.CRC:
		t.segment, err = pdu.FileData{Offset: r.Start, Data: data}.Append(t.segment[:0], t.header)
	case t.header.Large:
		binary.BigEndian.PutUint64(t.segment[t.dataStart-8:], r.Start)
	default:
		binary.BigEndian.PutUint32(t.segment[t.dataStart-4:], uint32(r.Start))
	}
	if err == nil {
		_, err = t.Link.Write(t.segment)
	}
	t.note(err)
}

func (t *Transfer) appendDirective(dst []byte, m *Message) ([]byte, error) {
	h := t.header
	switch m.Kind {
	case pdu.KindMetadata:
		t.metadata.ChecksumType = m.ChecksumType
		return t.onWire(t.metadata).Append(dst, h)
	case pdu.KindEOF:
		where := pdu.Location{Entity: h.Source, Present: m.Condition != pdu.NoError}
		return pdu.EOF{Condition: m.Condition, Checksum: m.Checksum, Size: m.Size, Location: where}.Append(dst, h)
	case pdu.KindFinished:
		where := pdu.Location{Entity: h.Dest, Present: m.Condition != pdu.NoError && m.Condition != pdu.UnsupportedChecksum}
		return pdu.Finished{
			Condition: m.Condition, Incomplete: m.Incomplete, FileStatus: m.FileStatus, Responses: t.responses, Location: where,
		}.Append(dst, h)
	case pdu.KindACK:
		return pdu.Acknowledge(m.Directive, m.Condition, m.Status).Append(dst, h)
	case pdu.KindNAK:
		asks := t.asks
		t.asks = asks[:0]
		return pdu.NAK{Scope: m.Range, Requests: asks}.Append(dst, h)
	case pdu.KindPrompt:
		return pdu.Prompt{KeepAlive: m.KeepAlive}.Append(dst, h)
	}
	return pdu.KeepAlive{Progress: m.Size}.Append(dst, h)
}
