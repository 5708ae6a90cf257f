package cfdp_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
)

const (
	ackEOF    = "ack(eof no-error active)"
	delivered = "finished(no-error kept)"
)

var (
	file               = cfdptest.Random(1, 30)
	metadata, all, eof = file.Metadata("f"), file.Data(0, 30), file.EOF()
	cancelling         = pdu.EOF{Condition: pdu.CancelRequested, Size: 10, Location: pdu.At(1)}
	finished           = pdu.Finished{FileStatus: pdu.FileKept}
	deferred           = cfdp.Config{DeferNAK: true}
)

func ack(k pdu.Kind, c pdu.Condition) pdu.ACK { return pdu.Acknowledge(k, c, pdu.StatusActive) }

func nak(bounds ...uint64) (n pdu.NAK) {
	for ; len(bounds) > 0; bounds = bounds[2:] {
		n.Requests = append(n.Requests, pdu.Range{Start: bounds[0], End: bounds[1]})
	}
	return n
}

func TestRepeatedEOFIsAcknowledgedAgain(t *testing.T) {
	e := newEnd(t, deferred)
	e.gets(metadata, eof).sends(ackEOF + " nak(0-30 [0-30])").gets(eof).sends(ackEOF)
	e.gets(all).sends(delivered).gets(eof).sends(ackEOF)
	e.gets(ack(pdu.KindFinished, 0), eof, all).sends("ack(eof no-error ended)").is("done delivered")
}

func TestMetadataAfterEOF(t *testing.T) {
	newEnd(t, deferred).gets(all, eof).sends(ackEOF + " nak(0-30 [0-0])").gets(metadata).sends(delivered)
	newEnd(t, cfdp.Config{}).gets(file.Data(10, 30)).sends("nak(0-30 [0-0 0-10])").gets(file.Data(0, 10), eof, metadata).is("finishing delivered")
	e := newEnd(t, cfdp.Config{})
	e.h.Unacknowledged = true
	e.gets(eof, all).is("receiving").gets(metadata).sends("").is("done delivered")
}

func TestMoreGapsThanOneNAKHolds(t *testing.T) {
	e := newEnd(t, cfdp.Config{DeferNAK: true, Segment: 21}) // which leaves room for two requests
	e.gets(file.Data(2, 4), file.Data(6, 8), file.Data(10, 12), eof)
	e.sends(ackEOF + " nak(0-4 [0-0 0-2]) nak(4-12 [4-6 8-10]) nak(12-30 [12-30])")
}

func TestPastTheBoundMoreIsAskedFor(t *testing.T) {
	e := newEnd(t, cfdp.Config{DeferNAK: true, Gaps: 2})
	e.gets(metadata, file.Data(2, 10), file.Data(12, 14), file.Data(16, 30), eof).sends(ackEOF + " nak(0-30 [0-2 10-16])")
	// Data that is forgotten each time is no progress, so the limit is still reached.
	for range 10 {
		e.is("receiving").gets(file.Data(12, 14)).waits(timeout)
	}
	e.is("finishing nak-limit")
}

func TestCancellingEOFIsAnswered(t *testing.T) {
	const answer = "ack(eof cancel-requested active)"
	e := newEnd(t, deferred).gets(metadata, file.Data(0, 10), cancelling).sends(answer).is("done cancel-requested")
	if e.gets(cancelling).sends("ack(eof cancel-requested ended)"); e.kept {
		t.Error("the file is kept")
	}
	newEnd(t, cfdp.Config{}).gets(cancelling).sends(answer).is("done cancel-requested")
}

func TestShortLastSegmentComesEarly(t *testing.T) {
	e := newEnd(t, cfdp.Config{}).gets(metadata, file.Data(28, 30)).sends("nak(0-30 [0-28])")
	e.gets(eof).sends(ackEOF + " nak(0-30 [0-28])").gets(file.Data(14, 28)).sends("").gets(file.Data(0, 14)).sends(delivered)
	if !bytes.Equal(e.file, file) {
		t.Errorf("got %x", e.file)
	}
}

func TestEOFWhileSuspended(t *testing.T) {
	e := newEnd(t, deferred).gets(metadata).does(cfdp.Suspend).gets(file.Data(10, 30), eof).waits(time.Hour).sends(ackEOF)
	e.does(cfdp.Resume).sends("nak(0-30 [0-10])").waits(timeout).sends("nak(0-30 [0-10])")
	e.does(cfdp.Suspend).gets(file.Data(0, 10)).waits(time.Hour).sends("").does(cfdp.Resume).sends(delivered)
}

func TestOffsetPastTheSize(t *testing.T) {
	past, failed := pdu.FileData{Offset: 29, Data: file[:2]}, " finished(file-size-error discarded)"
	newEnd(t, deferred).gets(metadata, all, past, eof).sends(ackEOF + failed)
	e := newEnd(t, deferred).gets(metadata, eof, past).sends(ackEOF + " nak(0-30 [0-30])" + failed)
	if len(e.file) > 0 {
		t.Errorf("stored %x", e.file)
	}
	newEnd(t, handling(pdu.FileSizeError, pdu.Ignore)).gets(metadata, all, past, eof).sends(ackEOF + " " + delivered)
	for _, b := range []body{pdu.FileData{Offset: math.MaxUint64, Data: file}, pdu.FileData{Offset: 1 << 30, Data: file}, pdu.Metadata{Size: 1 << 40}} {
		e = newEnd(t, deferred)
		e.h.Large = true
		e.gets(b).sends("finished(filestore-rejection refused)")
	}
}

func TestWrongChecksumWhenNothingWasLost(t *testing.T) {
	wrong := cfdptest.Random(2, 30).Data(0, 30)
	if e := newEnd(t, deferred).gets(metadata, wrong, eof).sends(ackEOF + " finished(checksum-failure discarded)"); e.kept {
		t.Error("the file is kept")
	}
	newEnd(t, handling(pdu.ChecksumFailure, pdu.Ignore)).gets(metadata, wrong, eof).sends(ackEOF + " finished(checksum-failure kept)")
	newEnd(t, deferred).put(file).pump().gets(pdu.Finished{Condition: pdu.ChecksumFailure}).is("done checksum-failure")
}

func TestSender(t *testing.T) {
	e := newEnd(t, cfdp.Config{Segment: 20, ACKLimit: 2}).put(file).waits(time.Hour).sends("metadata")
	e.must(e.SendData()).gets(finished, nak(0, 0, 5, 99, 25, 28, 9, 3)).pump()
	e.sends("data(0-20) metadata data(5-20) data(20-30) eof(no-error 30)")
	e.gets(nak(0, 30)).pump().waits(timeout).sends("data(0-20) data(20-30) eof(no-error 30)")
	e.waits(timeout).sends("eof(ack-limit 30)").gets(ack(pdu.KindEOF, 0), nak(0, 30)).pump().is("awaiting-ack")
	e.waits(time.Hour).sends("eof(ack-limit 30)").is("done ack-limit abandoned")

	e = newEnd(t, cfdp.Config{Segment: 20}).put(file)
	e.must(e.SendData()).does(cfdp.Cancel).pump()
	if got, _ := e.sent()[2].EOF(); got != (pdu.EOF{Condition: pdu.CancelRequested, Checksum: file[:20].EOF().Checksum, Size: 20, Location: pdu.At(1)}) {
		t.Errorf("cancelled with %+v", got)
	}
	e.gets(ack(pdu.KindEOF, pdu.CancelRequested)).is("done cancel-requested")

	newEnd(t, deferred).put(file).pump().gets(ack(pdu.KindEOF, 0)).waits(5 * time.Minute).sends("metadata data(0-30) eof(no-error 30) eof(inactivity 30)")
	newEnd(t, deferred).put(file).pump().gets(pdu.Finished{Incomplete: true, FileStatus: pdu.FileKept}).is("done unconfirmed")
	newEnd(t, deferred).gets(finished).sends("ack(finished no-error unknown)").is("idle")
}

func TestVersion0(t *testing.T) {
	sender, receiver := newEnd(t, deferred), newEnd(t, cfdp.Config{ForceChecksum: true, Checksum: pdu.CRC32})
	sender.h.Version0 = true
	for _, p := range sender.put(file).pump().sent() {
		receiver.must(receiver.Receive(p))
	}
	if answers := receiver.is("finishing delivered").sent(); !answers[1].Header().Version0 {
		t.Errorf("the answer is %x", answers[1].Bytes())
	}
}

func TestClass1Timers(t *testing.T) {
	sender, receiver, m := newEnd(t, cfdp.Config{}), newEnd(t, cfdp.Config{}), metadata
	sender.h.Unacknowledged, receiver.h.Unacknowledged, m.Closure, sender.file = true, true, true, file
	receiver.gets(m, eof).does(cfdp.Suspend).waits(10*timeout - 1).sends("").waits(1).sends("finished(check-limit discarded)").is("done check-limit")
	sender.must(sender.Put(sender.h, m)).pump().waits(11*timeout - 1).is("awaiting-finished").waits(1).is("done check-limit")
}

func TestPromptAndKeepAlive(t *testing.T) {
	newEnd(t, deferred).gets(metadata, file.Data(5, 9), pdu.Prompt{}, pdu.Prompt{KeepAlive: true}).sends("nak(0-9 [0-5]) keepalive(9)")
	e := newEnd(t, cfdp.Config{KeepAliveLimit: 10}).put(file).does(cfdp.Prompt).sends("metadata prompt").pump()
	e.gets(pdu.KeepAlive{Progress: 20}).sends("data(0-30) eof(no-error 30)").gets(pdu.KeepAlive{Progress: 19}).sends("eof(keep-alive-limit 30)")
}

func TestHandlers(t *testing.T) {
	const first, again = "metadata data(0-30) eof(no-error 30)", " eof(no-error 30)"
	run := func(h pdu.Handler) *end {
		return newEnd(t, handling(pdu.ACKLimit, h)).put(file).pump().waits(3 * timeout)
	}
	run(pdu.Abandon).sends(first + again).is("done ack-limit abandoned")
	run(pdu.Ignore).sends(first + again + again + again)
	run(pdu.Suspend).sends(first + again).does(cfdp.Resume).sends(again[1:])

	m := metadata
	m.Options, _ = pdu.Override{Condition: pdu.Inactivity, Handler: pdu.Abandon}.AppendBinary(nil)
	newEnd(t, deferred).gets(m).waits(time.Hour).sends("").is("done inactivity abandoned")
	newEnd(t, deferred).gets(file.Whole("f")...).waits(time.Hour).is("done delivered abandoned")
	newEnd(t, cfdp.Config{OnlyClass: 1}).gets(all).sends("finished(invalid-mode discarded)")

	m.ChecksumType = pdu.Proximity1
	newEnd(t, cfdp.Config{KeepIncomplete: true}).gets(m).sends("finished(unsupported-checksum kept)")
	newEnd(t, handling(pdu.UnsupportedChecksum, pdu.Ignore)).gets(m, all, eof).is("finishing delivered")
	newEnd(t, cfdp.Config{ForceChecksum: true, Checksum: pdu.CRC32}).gets(m, all, eof).is("finishing delivered")
}

type brokenFile struct{ io.ReaderAt }

var errDisk = errors.New("disk")

func (brokenFile) WriteAt([]byte, int64) (int, error) { return 0, errDisk }

func TestFilestoreFails(t *testing.T) {
	refuse := func(pdu.Metadata) error { return errDisk }
	for name, spoil := range map[string]func(*end){
		"write":  func(e *end) { e.File = brokenFile{&file} },
		"accept": func(e *end) { e.Accept = refuse },
		"keep":   func(e *end) { e.Keep = refuse },
	} {
		// The null checksum would notice nothing.
		m := metadata
		m.ChecksumType = pdu.Null
		for _, order := range [][]body{{m, eof, all}, {all, eof, m}} {
			e := newEnd(t, handling(pdu.FilestoreRejection, pdu.Ignore))
			spoil(e)
			var err error
			for _, p := range cfdptest.Parse(t, cfdptest.Encode(t, e.h, order...)) {
				err = errors.Join(err, e.Receive(p))
			}
			if e.is("finishing filestore-rejection"); !errors.Is(err, errDisk) || e.kept {
				t.Errorf("%s: %v, kept %t", name, err, e.kept)
			}
		}
	}
	e := newEnd(t, deferred).put(file)
	e.file = file[:29]
	if err := e.SendData(); !errors.Is(err, tmtc.ErrShort) {
		t.Errorf("a short file gives %v", err)
	}
	e.sends("metadata eof(filestore-rejection 30)")
}

func TestFilestoreRequests(t *testing.T) {
	m := metadata
	var want pdu.TLVs
	for i, status := range []pdu.ActionStatus{pdu.ActionDone, 1, pdu.ActionNotPerformed} {
		r := pdu.Request{Action: pdu.Action(i), First: []byte("a")}
		m.Options, _ = r.AppendBinary(m.Options)
		want, _ = pdu.Response{Request: r, Status: status}.AppendBinary(want)
	}
	e := newEnd(t, deferred)
	e.Perform = func(r pdu.Request) pdu.ActionStatus { return pdu.ActionStatus(r.Action) }
	f, _ := e.gets(m, all, eof).sent()[1].Finished()
	if got := newEnd(t, deferred).put(file).pump().gets(f).is("done delivered").Responses(); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestWrongUse(t *testing.T) {
	e := newEnd(t, deferred).gets(metadata)
	e.h.IDLen, e.h.SeqLen = 4, 8 // still the same transaction
	e.gets(all)
	_, notUsers := e.Do(cfdp.Event{Kind: cfdp.Kept})
	for i, c := range []struct{ got, want error }{
		{e.Receive(cfdptest.Parse(t, cfdptest.Encode(t, pdu.Header{Source: 1, Seq: 8}, eof))[0]), tmtc.ErrUnknown},
		{e.Put(e.h, metadata), tmtc.ErrSequence},
		{notUsers, tmtc.ErrValue},
		{new(cfdp.Transfer).Put(e.h, metadata), tmtc.ErrConfig},
		{newEnd(t, cfdp.Config{OnlyClass: 3}).Put(e.h, metadata), tmtc.ErrConfig},
		{newEnd(t, deferred).Put(e.h, pdu.Metadata{Size: 1 << 32}), tmtc.ErrValue},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}
