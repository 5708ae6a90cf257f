package cfdpcli

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/internal/enum"
)

func describe(w *report.Writer, p cfdp.PDU) {
	h := p.Header()
	w.String("kind", p.Kind().String())
	w.String("seq_hex", seqHex(h))
	w.Line("header")
	describeHeader(w, h)
	w.Close()
	w.Line("fields")
	switch p.Kind() {
	case cfdp.KindMetadata:
		m, _ := p.Metadata()
		w.Bool("closure", m.Closure)
		code(w, "checksum_type", m.ChecksumType)
		w.Uint("size", m.Size)
		w.String("source_name", string(m.SourceName))
		w.String("dest_name", string(m.DestName))
		describeTLVs(w, "options", m.Options)
	case cfdp.KindFileData:
		d, _ := p.FileData()
		w.Uint("offset", d.Offset)
		if d.HasMetadata {
			code(w, "record_state", d.RecordState)
			w.Bytes("segment_metadata", d.Metadata)
		}
		w.Bytes("data", d.Data)
	case cfdp.KindEOF:
		e, _ := p.EOF()
		code(w, "condition", e.Condition)
		w.Hex("checksum", uint64(e.Checksum), 8)
		w.Uint("size", e.Size)
		describeLocation(w, e.Location)
	case cfdp.KindFinished:
		f, _ := p.Finished()
		describeResult(w, f)
		describeLocation(w, f.Location)
		describeTLVs(w, "responses", f.Responses)
	case cfdp.KindACK:
		a, _ := p.ACK()
		code(w, "directive", a.Directive)
		w.Uint("subtype", uint64(a.Subtype))
		code(w, "condition", a.Condition)
		code(w, "status", a.Status)
	case cfdp.KindNAK:
		n, _ := p.NAK(nil)
		w.Uint("start", n.Scope.Start)
		w.Uint("end", n.Scope.End)
		ranges(w, "requests", n.Requests)
	case cfdp.KindPrompt:
		pr, _ := p.Prompt()
		w.Bool("keep_alive", pr.KeepAlive)
	case cfdp.KindKeepAlive:
		k, _ := p.KeepAlive()
		w.Uint("progress", k.Progress)
	}
}

// seqHex is for readers of JSON that lose the low digits of a number past 2⁵³.
func seqHex(h cfdp.Header) string { return fmt.Sprintf("%0*x", 2*int(h.SeqLen), h.Seq) }

func describeHeader(w *report.Writer, h cfdp.Header) {
	version := uint64(1)
	if h.Version0 {
		version = 0
	}
	w.Uint("version", version)
	w.Bool("to_sender", h.ToSender)
	w.Bool("unacknowledged", h.Unacknowledged)
	w.Bool("crc", h.CRC)
	w.Bool("large", h.Large)
	w.Bool("segmentation_control", h.SegmentationControl)
	w.Uint("id_len", uint64(h.IDLen))
	w.Uint("seq_len", uint64(h.SeqLen))
	w.Uint("source", uint64(h.Source))
	w.Uint("seq", h.Seq)
	w.Uint("dest", uint64(h.Dest))
}

func describeResult(w *report.Writer, f cfdp.Finished) {
	code(w, "condition", f.Condition)
	w.Bool("incomplete", f.Incomplete)
	code(w, "file_status", f.FileStatus)
}

func describeLocation(w *report.Writer, l cfdp.Location) {
	if l.Present {
		w.Uint("fault_location", uint64(l.Entity))
	}
}

func describeTLVs(w *report.Writer, key string, list cfdp.TLVs) {
	if len(list) == 0 && !w.JSON() {
		return
	}
	w.List(key)
	for t := range list.All {
		w.Item()
		code(w, "type", t.Type)
		if r, ok := t.Request(); ok {
			describeRequest(w, r)
		}
		if r, ok := t.Response(); ok {
			describeRequest(w, r.Request)
			code(w, "status", r.Status)
			w.Bytes("message", r.Message)
		}
		if o, ok := t.Override(); ok {
			code(w, "condition", o.Condition)
			code(w, "handler", o.Handler)
		}
		w.Bytes("value", t.Value)
		w.Close()
	}
	w.Close()
}

func describeRequest(w *report.Writer, r cfdp.Request) {
	code(w, "action", r.Action)
	w.String("first", string(r.First))
	if r.Action.TwoNames() {
		w.String("second", string(r.Second))
	}
}

// code writes a number of the standard's, and for people its name too.
func code[T enum.Named](w *report.Writer, key string, v T) {
	w.Uint(key, uint64(v))
	w.Remark(v.String())
}

// ranges writes pairs of start and end.
func ranges(w *report.Writer, key string, list []cfdp.Range) {
	if !w.JSON() {
		w.Strings(key, rangeNames(list))
		return
	}
	w.List(key)
	for _, r := range list {
		report.Numbers(w, "", []uint64{r.Start, r.End}, 0)
	}
	w.Close()
}

func rangeNames(list []cfdp.Range) (names []string) {
	for _, r := range list {
		names = append(names, r.String())
	}
	return names
}

// A transaction is a copy of a delivery, which outlives the listener's own.
type transaction struct {
	number                           uint64
	header                           cfdp.Header
	pdus                             int64
	verdict                          cfdp.Verdict
	sourceName, destName             string
	size                             uint64
	checksumType                     cfdp.ChecksumType
	eof                              cfdp.EOF
	finished                         cfdp.Finished
	hasMetadata, hasEOF, hasFinished bool
	complete                         bool
	received, missing                []cfdp.Range
}

func copyOf(d *cfdp.Delivery) transaction {
	return transaction{
		number: d.Number, header: d.Header, pdus: d.PDUs, verdict: d.Verdict,
		sourceName: string(d.Metadata.SourceName), destName: string(d.Metadata.DestName),
		size: d.Metadata.Size, checksumType: d.ChecksumType, eof: d.EOF, finished: d.Finished,
		hasMetadata: d.HasMetadata, hasEOF: d.HasEOF, hasFinished: d.HasFinished, complete: d.Complete(),
		received: slices.Collect(d.Received), missing: slices.Collect(d.Missing),
	}
}

func (t *transaction) describe(w *report.Writer) {
	w.String("verdict", t.verdict.String())
	w.Uint("source", uint64(t.header.Source))
	w.Uint("seq", t.header.Seq)
	w.String("seq_hex", seqHex(t.header))
	w.Uint("dest", uint64(t.header.Dest))
	w.Int("pdus", t.pdus)
	if t.hasMetadata {
		w.String("source_name", t.sourceName)
		w.String("dest_name", t.destName)
		w.Uint("size", t.size)
		code(w, "checksum_type", t.checksumType)
	}
	if t.hasEOF {
		code(w, "eof_condition", t.eof.Condition)
		w.String("eof_checksum", fmt.Sprintf("%08x", t.eof.Checksum))
		w.Uint("eof_size", t.eof.Size)
	}
	w.Bool("complete", t.complete)
	ranges(w, "received", t.received)
	ranges(w, "missing", t.missing)
	if t.hasFinished {
		w.Line("finished")
		describeResult(w, t.finished)
		w.Close()
	}
}
