package archive_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
	"github.com/tmtc/tmtc/lamptm/science"
)

const block = 2880

var (
	primary = testkit.FITSPrimary("LAMP")
	image   = testkit.FITSUnit(make([]byte, 4000), "XTENSION='IMAGE'", "BITPIX=-32", "NAXIS=2", "NAXIS1=100", "NAXIS2=10")
)

func packet(count ccsds.Count) []byte {
	b, _ := (&lamptm.Housekeeping{Count: count, HVSet: uint8(count)}).AppendBinary(nil)
	return b
}

// withCard returns a copy of file in which the last card of a keyword is replaced.
func withCard(file []byte, keyword, card string) []byte {
	file = slices.Clone(file)
	copy(file[bytes.LastIndex(file, fmt.Appendf(nil, "%-8s=", keyword)):], fmt.Sprintf("%-80s", card))
	return file
}

type item struct {
	offset int64
	bytes  string
	fault  tmtc.Fault
}

// A trickle gives single bytes near the end of each block, and larger pieces between.
type trickle struct{ *bytes.Reader }

func (r trickle) Read(p []byte) (int, error) {
	n := 1
	if at := (int(r.Size()) - r.Len()) % block; at > 10 && at < block-100 {
		n = 97
	}
	return r.Reader.Read(p[:min(n, len(p))])
}

// scanAll returns what s yields, and fails unless all ways of giving it data agree.
func scanAll[T any](t *testing.T, s testkit.Scanner[T], data []byte, bytesOf func(T) []byte) []item {
	t.Helper()
	var items []item
	drain := func(once bool) {
		for rec, err := range s.All {
			it := item{offset: s.Offset(), bytes: string(bytesOf(rec))}
			if testkit.Classed(t, err); err != nil {
				if it.fault = s.Fault(); it.fault.Err != err || it.fault.Offset != it.offset {
					t.Fatalf("yields %v at %d, but Fault is %v", err, it.offset, it.fault)
				}
			}
			if items = append(items, it); once {
				break
			}
		}
	}
	s.ResetBytes(data)
	drain(false)
	want := items

	items = nil
	s.Reset(trickle{bytes.NewReader(data)})
	for n := -1; n < len(items); drain(true) {
		n = len(items)
	}
	read := items

	items = nil
	s.Reset(nil)
	for chunk := range slices.Chunk(data, block) {
		s.Feed(chunk)
		drain(false)
	}
	s.End()
	drain(false)
	if !slices.Equal(read, want) || !slices.Equal(items, want) {
		t.Fatalf("%d items in one slice, %d trickled and %d fed, and they differ", len(want), len(read), len(items))
	}
	return want
}

func packets(t *testing.T, file []byte) []item {
	t.Helper()
	return scanAll(t, archive.NewPacketScanner(nil), file, ccsds.Packet.Bytes)
}

func TestTableAnywhere(t *testing.T) {
	table := testkit.LAMPPacketTable(packet(1), packet(ccsds.MaxCount))
	heap := withCard(testkit.FITSTable("Other", 8, make([]byte, 2*block), "TFIELDS=1", "TFORM1='PB(9)'"), "PCOUNT", "PCOUNT  = 2880")
	heap = withCard(heap, "NAXIS2", "NAXIS2  = 360")
	stored := table[block+4:][:122]
	wide := func(p []byte) []byte { return slices.Concat(make([]byte, 2+16+3), p, make([]byte, 8)) }
	for name, file := range map[string][]byte{
		"first":          slices.Concat(primary, table, image),
		"last":           slices.Concat(primary, image, heap, table),
		"no INSTRUME":    slices.Concat(withCard(primary, "INSTRUME", "COMMENT"), table),
		"in lower case":  slices.Concat(primary, withCard(table, "EXTNAME", "EXTNAME =   'housekeeping data  ' / a comment")),
		"files joined":   slices.Concat(primary, testkit.LAMPPacketTable(packet(1)), primary, testkit.LAMPPacketTable(packet(ccsds.MaxCount))),
		"a TSCAL of 1.0": slices.Concat(primary, withCard(table, "GCOUNT", "TSCAL2  = 10.0D-1")),
		"other columns": slices.Concat(primary, testkit.FITSTable("Housekeeping Data", 151, slices.Concat(wide(stored), wide(table[block+130:][:122])),
			"TFORM5='D'", "TFORM4='122B'", "TTYPE4='PACKET_DATA'", "TFORM3='3A'", "TFORM2='M'", "TFORM1='9X'", "TFIELDS=5")),
	} {
		if got := packets(t, file); len(got) != 2 || got[0].bytes != string(packet(1)) || got[1].bytes != string(packet(ccsds.MaxCount)) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func refusals() map[string][]byte {
	table := testkit.LAMPPacketTable(packet(1))
	change := func(keyword, card string) []byte { return slices.Concat(primary, withCard(table, keyword, card)) }
	badRow := slices.Concat(primary, table)
	badRow[2*block+5]++
	return map[string][]byte{
		"is not LAMP's":            slices.Concat(testkit.FITSPrimary("ALICE"), table),
		"no table":                 slices.Concat(primary, image),
		"no FITS header":           table,
		"not text":                 slices.Concat(primary[:160], make([]byte, block)),
		"not a binary table":       change("XTENSION", "XTENSION= 'TABLE'"),
		"no column":                change("TTYPE2", "TTYPE2  = 'PACKET'"),
		"122 plain bytes":          change("GCOUNT", "TZERO2  = -128"),
		"do not add up":            change("TFORM1", "TFORM1  = 'I'"),
		"columns do not":           change("TFORM1", "TFORM1  = 'Z'"),
		"malformed":                change("NAXIS2", "NAXIS2  = -1"),
		"is missing":               change("NAXIS2", "COMMENT"),
		"2^50":                     change("NAXIS2", "NAXIS2  = 99999999999999999999"),
		"1 MiB":                    change("NAXIS1", "NAXIS1  = 1048577"),
		"not that of housekeeping": badRow,
	}
}

func TestRefusals(t *testing.T) {
	for want, file := range refusals() {
		if got := packets(t, file); len(got) != 1 || !strings.Contains(got[0].fault.Error(), want) {
			t.Errorf("%s: %+v", want, got)
		}
	}
	got := packets(t, slices.Concat(primary, image, primary, testkit.LAMPPacketTable(packet(1)), []byte("tail")))
	if len(got) != 3 || !errors.Is(got[0].fault, tmtc.ErrUnknown) || got[1].bytes != string(packet(1)) || got[2].fault.Len != 4 {
		t.Errorf("a file with no table, a good one, and a tail: %+v", got)
	}
}

func TestEveryCutIsAFault(t *testing.T) {
	file := slices.Concat(primary, image, testkit.LAMPPacketTable(packet(1), packet(2)), image)
	firstRow, tableEnd := len(primary)+len(image)+block, len(file)-len(image)
	s := archive.NewPacketScanner(nil)
	for n := 1; n < len(file); n++ {
		if testing.Short() && n%18 != 0 {
			continue
		}
		rows, faults := 0, 0
		s.ResetBytes(file[:n])
		for _, err := range s.All {
			if err != nil {
				faults++
			} else {
				rows++
			}
		}
		// What is left after a whole unit is a whole file.
		if rows != min(max(n-firstRow, 0)/126, 2) || (faults == 0) != (n == tableEnd) || faults > 1 {
			t.Fatalf("cut at %d: %d rows and %d faults", n, rows, faults)
		}
	}
	for _, n := range []int{block, 2*block + 7, firstRow, firstRow + 126, firstRow + 130} {
		packets(t, file[:n])
	}
}

func TestFrames(t *testing.T) {
	first, _ := science.AppendPattern(nil, science.Header{Block: 7}, lampcmd.ModeIncrementing, 0)
	second, _ := science.AppendPattern(nil, science.Header{Block: 8, Kind: science.KindHistogram}, lampcmd.ModeDecrementing, 0)
	table := testkit.LAMPFrameTable(268577245.75, first, second)
	if word := table[block+8:][:4]; !bytes.Equal(word, []byte{0x80, 7, 0x80, 1}) {
		t.Fatalf("the test's own table starts % x", word)
	}
	records := func(table []byte) []item {
		return scanAll(t, archive.NewFrameScanner(nil), slices.Concat(primary, table), func(r science.Record) []byte {
			b, _ := r.AppendBinary(nil)
			return b
		})
	}
	stamped := func(at itf.Time, frame []byte) string {
		f, _, _ := science.Parse(frame)
		b, _ := science.Record{Time: at, Frame: f}.AppendBinary(nil)
		return string(b)
	}
	if got := records(table); len(got) != 2 || got[1].offset != 2*block+65544 ||
		got[0].bytes != stamped(itf.Time{Seconds: 268577245, Fraction: 0xc000}, first) ||
		got[1].bytes != stamped(itf.Time{Seconds: 268577265, Fraction: 0xc000}, second) {
		t.Errorf("%d records that differ from the frames", len(got))
	}
	for name, table := range map[string][]byte{
		"no column": withCard(testkit.LAMPFrameTable(1, first), "TTYPE1", "COMMENT"),
		"NaN":       testkit.LAMPFrameTable(math.NaN(), first),
		"negative":  testkit.LAMPFrameTable(-1, first),
		"too late":  testkit.LAMPFrameTable(1<<32, first),
	} {
		if got := records(table); len(got) != 1 || got[0].bytes != stamped(itf.Time{}, first) {
			t.Errorf("time %s: %d records, or one with a time", name, len(got))
		}
	}
	if got := records(withCard(table, "TZERO2", "COMMENT")); len(got) != 1 || !errors.Is(got[0].fault, tmtc.ErrValue) {
		t.Errorf("words with no offset give %d records", len(got))
	}
}

func TestNoAlloc(t *testing.T) {
	good := slices.Concat(primary, testkit.LAMPFrameTable(1, make([]byte, science.FrameLen)), testkit.LAMPPacketTable(packet(1)))
	files := [][]byte{good, good[:len(good)-1]}
	for _, file := range refusals() {
		files = append(files, file)
	}
	p, f := archive.NewPacketScanner(nil), archive.NewFrameScanner(nil)
	testkit.NoAlloc(t, func() {
		for _, file := range files {
			p.ResetBytes(file)
			for range p.All {
			}
			f.ResetBytes(file)
			for range f.All {
			}
		}
	})
}

func FuzzLAMPArchive(f *testing.F) {
	f.Add(slices.Concat(primary, testkit.LAMPFrameTable(1), testkit.LAMPPacketTable(packet(1), packet(2))), uint8(0))
	f.Add(slices.Concat(primary, testkit.LAMPFrameTable(1, make([]byte, science.FrameLen))[:block]), uint8(23))
	for _, file := range refusals() {
		f.Add(file, uint8(0))
	}
	f.Fuzz(func(t *testing.T, file []byte, blocks uint8) {
		file = append(slices.Clip(file), make([]byte, int(blocks%32)*block)...) // room for a frame
		for _, it := range packets(t, file) {
			if it.fault.Err == nil && !bytes.Contains(file[it.offset:], []byte(it.bytes[ccsds.HeaderLen:])) {
				t.Fatalf("the packet at %d is not in the file", it.offset)
			}
		}
		for _, it := range scanAll(t, archive.NewFrameScanner(nil), file, func(r science.Record) []byte { return r.Frame.Bytes() }) {
			if it.offset+int64(len(it.bytes))+it.fault.Len > int64(len(file)) {
				t.Fatalf("the item at %d runs past the end", it.offset)
			}
		}
	})
}
