// Package cfdptest holds what the tests of the CFDP packages share: vectors that
// other implementations made, and helpers to make PDUs and files.
package cfdptest

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/testkit"
)

// Hex is bytes that JSON holds as hex digits.
type Hex []byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

// Vectors are single PDUs with their fields, and checksums.
type Vectors struct {
	PDUs []struct {
		Kind           string
		Hex            Hex
		Header, Fields json.RawMessage
	}
	Checksums []struct{ Data, Modular, CRC32C, CRC32 Hex }
}

// A Transaction is a recorded transfer between two other implementations.
type Transaction struct {
	Name         string
	Class        int
	ImmediateNAK bool `json:"immediate_nak"`
	Segment      uint16
	File         Hex
	Delivered    bool
	Finished     *struct {
		Condition  cfdp.Condition
		Incomplete bool
		FileStatus cfdp.FileStatus `json:"file_status"`
	}
	PDUs []struct {
		MS            int
		From          string
		Hex           Hex
		Lost, Altered bool
	}
}

func load(t testing.TB, name string, v any) {
	b, err := os.ReadFile(testkit.Path(t, "testdata/vectors/"+name))
	if err == nil {
		err = json.Unmarshal(b, v)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Load returns the vectors.
func Load(t testing.TB) (v Vectors) {
	if load(t, "cfdp.json", &v); len(v.PDUs) == 0 || len(v.Checksums) == 0 {
		t.Fatal("there are no vectors")
	}
	return v
}

// Transactions returns the recorded transfers.
func Transactions(t testing.TB) []Transaction {
	var v struct{ Transactions []Transaction }
	if load(t, "cfdp_transactions.json", &v); len(v.Transactions) == 0 {
		t.Fatal("there are no transactions")
	}
	return v.Transactions
}

// Arrived returns the PDUs that were not lost, back to back.
func (tr Transaction) Arrived() (b []byte) {
	for _, p := range tr.PDUs {
		if !p.Lost {
			b = append(b, p.Hex...)
		}
	}
	return b
}

// A Body is the struct of any kind of PDU.
type Body interface {
	Append(dst []byte, h cfdp.Header) ([]byte, error)
}

// Encode returns PDUs back to back.
func Encode(t testing.TB, h cfdp.Header, bodies ...Body) (b []byte) {
	t.Helper()
	for _, body := range bodies {
		var err error
		if b, err = body.Append(b, h); err != nil {
			t.Fatal(err)
		}
	}
	return b
}

// Parse returns the PDUs that lie back to back in b.
func Parse(t testing.TB, b []byte) (list []cfdp.PDU) {
	t.Helper()
	for b = bytes.Clone(b); len(b) > 0; {
		p, n, err := cfdp.Parse(b)
		if err != nil {
			t.Fatalf("%x: %v", b, err)
		}
		list, b = append(list, p), b[n:]
	}
	return list
}

// Decode returns the struct of p's kind.
func Decode(p cfdp.PDU) (body Body) {
	switch p.Kind() {
	case cfdp.KindMetadata:
		body, _ = p.Metadata()
	case cfdp.KindFileData:
		body, _ = p.FileData()
	case cfdp.KindEOF:
		body, _ = p.EOF()
	case cfdp.KindFinished:
		body, _ = p.Finished()
	case cfdp.KindACK:
		body, _ = p.ACK()
	case cfdp.KindNAK:
		body, _ = p.NAK(nil)
	case cfdp.KindPrompt:
		body, _ = p.Prompt()
	case cfdp.KindKeepAlive:
		body, _ = p.KeepAlive()
	}
	return body
}

// A File is a file in memory, which grows as it is written.
type File []byte

// Random returns a file of n bytes, the same for the same seed.
func Random(seed byte, n int) File {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(b []byte, at int64) (int, error) { return bytes.NewReader(*f).ReadAt(b, at) }

// WriteAt implements io.WriterAt.
func (f *File) WriteAt(b []byte, at int64) (int, error) {
	for len(*f) < int(at)+len(b) {
		*f = append(*f, 0)
	}
	return copy((*f)[at:], b), nil
}

// Metadata returns the Metadata of the file under name, with CRC-32.
func (f File) Metadata(name string) cfdp.Metadata {
	return cfdp.Metadata{ChecksumType: cfdp.CRC32, Size: uint64(len(f)), DestName: []byte(name)}
}

// Data returns the File Data of a part of the file.
func (f File) Data(start, end int) cfdp.FileData {
	return cfdp.FileData{Offset: uint64(start), Data: f[start:end]}
}

// EOF returns the file's EOF, with CRC-32.
func (f File) EOF() cfdp.EOF {
	return cfdp.EOF{Checksum: cfdp.CRC32.Update(0, 0, f), Size: uint64(len(f))}
}

// Whole returns all that a sender sends of the file, with one segment.
func (f File) Whole(name string) []Body { return []Body{f.Metadata(name), f.Data(0, len(f)), f.EOF()} }
