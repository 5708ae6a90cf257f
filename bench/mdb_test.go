package bench

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mdb"
	"github.com/tmtc/tmtc/mdb/xtce"
)

// An mdbCase is a real database and packets, and code written by hand for them.
type mdbCase struct {
	name, database, packets string
	// byHand stores each field of a packet and, if asked, adds them all up. It
	// returns -1 for a kind of packet that it does not know.
	byHand func(b []byte, add bool) float64
}

// For CTIM, the code by hand knows the four kinds that make up 92% of the packets.
var mdbCases = []mdbCase{
	{"JPSS", "databases/xtce-jpss/contrived_inheritance_structure.xml", "captures/packets/jpss1_apid11.dat", jpssByHand},
	{"CTIM", "databases/xtce-ctim/ctim_xtce_v1.xml", "databases/xtce-ctim/packets.bin", ctimByHand},
}

// mdbEntries lays out fields: "2u8 1f32" is two unsigned bytes and a float.
func mdbEntries(layout string) (entries []mdb.Entry) {
	for _, word := range strings.Fields(layout) {
		var n, bits int
		var form rune
		fmt.Sscanf(word, "%d%c%d", &n, &form, &bits)
		t := &mdb.Type{Encoding: mdb.Encoding{Size: mdb.Size{N: bits}}}
		if form == 'f' {
			t.Encoding.Form = mdb.IEEE754
		}
		for range n {
			entries = append(entries, mdb.Entry{Parameter: &mdb.Parameter{Name: fmt.Sprint(len(entries)), Type: t}})
		}
	}
	return entries
}

func (c mdbCase) load(b *testing.B) (d *mdb.Decoder, packets [][]byte) {
	db, err := xtce.Read(bytes.NewReader(testkit.Shared(b, c.database)), c.database, xtce.Config{})
	if err == nil {
		d, err = mdb.NewDecoder(mdb.Source{Database: db})
	}
	if err != nil {
		b.Fatal(err)
	}
	interpret := interpreter(d)
	for data := testkit.Shared(b, c.packets); len(data) > 0; {
		p := data[:7+int(binary.BigEndian.Uint16(data[4:]))]
		if data = data[len(p):]; c.byHand(p, false) < 0 {
			continue
		}
		if got, want := interpret(p, true), c.byHand(p, true); math.Abs(got-want) > 1e-12*math.Abs(want) {
			b.Fatalf("the fields add up to %v, and by hand to %v", got, want)
		}
		packets = append(packets, p)
	}
	return d, packets[max(len(packets)-500, 0):] // short runs are less disturbed
}

//go:noinline
func interpreter(d *mdb.Decoder) func([]byte, bool) float64 {
	return func(b []byte, add bool) float64 {
		r, err := d.Decode(b)
		if err != nil {
			return -1
		}
		if !add {
			return 0
		}
		var whole uint64
		var real float64
		for f := range r.All {
			if v := f.Raw(); v.Kind() == mdb.KindUint {
				u, _ := v.Uint()
				whole += u
			} else {
				x, _ := v.Float()
				real += x
			}
		}
		return float64(whole) + real
	}
}

func benchmarkMDB(b *testing.B, add bool) {
	for _, c := range mdbCases {
		b.Run(c.name, func(b *testing.B) {
			d, packets := c.load(b)
			run := func(name string, decode func([]byte, bool) float64) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						for _, p := range packets {
							decode(p, add)
						}
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(packets)), "ns/packet")
				})
			}
			run("tmtc", interpreter(d))
			run("by-hand", c.byHand)
			if c.name == "CTIM" {
				run("by-copy", ctimByCopy)
			}
		})
	}
}

// BenchmarkMDBDecode takes every raw value out of each packet, and stores it.
func BenchmarkMDBDecode(b *testing.B) { benchmarkMDB(b, false) }

// BenchmarkMDBVisit also looks at each value, as a program that shows or sums them does.
func BenchmarkMDBVisit(b *testing.B) { benchmarkMDB(b, true) }

type handHeader struct {
	version, kind, secondary, flags uint8
	apid, count, length             uint16
}

func (h *handHeader) read(b []byte) {
	id, sequence := binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:])
	h.version, h.kind, h.secondary, h.apid = uint8(id>>13), uint8(id>>12&1), uint8(id>>11&1), id&0x7ff
	h.flags, h.count, h.length = uint8(sequence>>14), sequence&0x3fff, binary.BigEndian.Uint16(b[4:])
}

func (h *handHeader) sum() uint64 {
	return uint64(h.version+h.kind+h.secondary+h.flags) + uint64(h.apid) + uint64(h.count) + uint64(h.length)
}

type handTime struct {
	day, micro uint16
	milli      uint32
}

func (t *handTime) read(b []byte) {
	t.day, t.milli, t.micro = binary.BigEndian.Uint16(b), binary.BigEndian.Uint32(b[2:]), binary.BigEndian.Uint16(b[6:])
}

func (t *handTime) sum() uint64 { return uint64(t.day) + uint64(t.milli) + uint64(t.micro) }

var handJPSS struct {
	handHeader
	packet, ephemeris, attitude         handTime
	craft                               uint8
	x, y, z, vx, vy, vz, q1, q2, q3, q4 float32
}

func float32At(b []byte) float32 { return math.Float32frombits(binary.BigEndian.Uint32(b)) }

//go:noinline
func jpssByHand(b []byte, add bool) float64 {
	p := &handJPSS
	if len(b) < 71 || binary.BigEndian.Uint16(b)&0x7ff != 11 {
		return -1
	}
	p.handHeader.read(b)
	p.packet.read(b[6:])
	p.craft = b[14]
	p.ephemeris.read(b[15:])
	p.x, p.y, p.z = float32At(b[23:]), float32At(b[27:]), float32At(b[31:])
	p.vx, p.vy, p.vz = float32At(b[35:]), float32At(b[39:]), float32At(b[43:])
	p.attitude.read(b[47:])
	p.q1, p.q2, p.q3, p.q4 = float32At(b[55:]), float32At(b[59:]), float32At(b[63:]), float32At(b[67:])
	if !add {
		return 0
	}
	return float64(p.handHeader.sum()+p.packet.sum()+uint64(p.craft)+p.ephemeris.sum()+p.attitude.sum()) +
		float64(p.x) + float64(p.y) + float64(p.z) + float64(p.vx) + float64(p.vy) + float64(p.vz) +
		float64(p.q1) + float64(p.q2) + float64(p.q3) + float64(p.q4)
}

var handCTIM struct {
	handHeader
	coarse    uint32
	fine, crc uint16
	longs     [3]uint32
	shorts    [2]uint16
	pixels    [988]uint8
}

// ctimByHand stores the 988 one-byte fields one by one, as the database has them.
func ctimByHand(b []byte, add bool) float64 { return ctim(b, add, false) }

// ctimByCopy knows that they are really one block.
func ctimByCopy(b []byte, add bool) float64 { return ctim(b, add, true) }

//go:noinline
func ctim(b []byte, add, block bool) float64 {
	p, be := &handCTIM, binary.BigEndian
	if len(b) < 34 {
		return -1
	}
	p.handHeader.read(b)
	p.coarse, p.fine = be.Uint32(b[6:]), be.Uint16(b[10:])
	var pixels []byte
	switch {
	case p.apid == 32:
		p.longs, p.shorts = [3]uint32{}, [2]uint16{be.Uint16(b[12:]), be.Uint16(b[14:])}
		pixels, p.crc = b[16:32], be.Uint16(b[32:])
	case (p.apid == 41 || p.apid == 42 || p.apid == 47) && len(b) >= 1018:
		p.longs = [3]uint32{be.Uint32(b[12:]), be.Uint32(b[20:]), be.Uint32(b[1012:])}
		p.shorts = [2]uint16{be.Uint16(b[16:]), be.Uint16(b[18:])}
		pixels, p.crc = b[24:1012], be.Uint16(b[1016:])
	default:
		return -1
	}
	stored := p.pixels[:len(pixels)]
	if block {
		copy(stored, pixels)
	} else {
		//lint:ignore S1001 the loop is what is measured
		for i, c := range pixels {
			stored[i] = c
		}
	}
	if !add {
		return 0
	}
	sum := p.handHeader.sum() + uint64(p.coarse) + uint64(p.fine) + uint64(p.crc) +
		uint64(p.longs[0]) + uint64(p.longs[1]) + uint64(p.longs[2]) + uint64(p.shorts[0]) + uint64(p.shorts[1])
	for _, c := range stored {
		sum += uint64(c)
	}
	return float64(sum)
}

// BenchmarkMDBPrepare shows that time grows linearly, up to twice Solar Orbiter's 9,256 packets.
func BenchmarkMDBPrepare(b *testing.B) {
	for _, n := range []int{2314, 18512} {
		b.Run(fmt.Sprint(n, "/tmtc"), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				top := &mdb.Container{Abstract: true, Entries: mdbEntries("1u16")}
				db := &mdb.Database{Containers: []*mdb.Container{top}}
				for i := range n {
					when := &mdb.Condition{Ref: mdb.Ref{Parameter: top.Entries[0].Parameter}, Value: mdb.Int(int64(i))}
					db.Containers = append(db.Containers, &mdb.Container{Base: top, When: when, Entries: mdbEntries("16u12")})
					db.Commands = append(db.Commands, &mdb.Command{Entries: mdbEntries("4u8")})
				}
				b.StartTimer()
				if err := db.Prepare(); err != nil || len(db.Problems) > 0 {
					b.Fatal(err, db.Problems)
				}
			}
		})
	}
}

func BenchmarkMDBEncode(b *testing.B) {
	c := &mdb.Command{Entries: mdbEntries("1u16 1u14 1u2 1u16 2u8 1f32"), Framing: mdb.PacketCRC}
	if err := (&mdb.Database{Commands: []*mdb.Command{c}}).Prepare(); err != nil {
		b.Fatal(err)
	}
	var args []mdb.Arg
	for _, p := range c.Inputs() {
		args = append(args, mdb.Arg{Name: p.Name, Value: mdb.Uint(3)})
	}
	b.Run("tmtc", func(b *testing.B) {
		var e mdb.Encoder
		dst := make([]byte, 0, 16)
		for b.Loop() {
			if _, err := e.Append(dst, c, args...); err != nil {
				b.Fatal(err)
			}
		}
	})
}
