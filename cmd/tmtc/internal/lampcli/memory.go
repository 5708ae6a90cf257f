package lampcli

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/report"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// paramsAddress is where the active parameter file lies in the data memory.
const paramsAddress = 0x8300

// memoryDumps is decode's -memory: the dumps of all inputs, put together.
type memoryDumps struct {
	wanted bool
	layout lamptm.LogLayout
	images map[lampcmd.MemoryType]*lamptm.MemoryImage
}

func (m *memoryDumps) flags(fs *flag.FlagSet) {
	fs.BoolVar(&m.wanted, "memory", false, "join the dumps and print only those, with the error log, parameters and door timings if dumped")
	fs.IntVar(&m.layout.TimeOffset, "log-time", 0, "the assumed `offset` of the time in an error log entry")
	fs.IntVar(&m.layout.CodeOffset, "log-code", 4, "the assumed `offset` of the code in an error log entry")
}

func (m *memoryDumps) check() error {
	if m.layout == (lamptm.LogLayout{}) { // which the library takes for the default
		return errors.New("-log-time and -log-code overlap")
	}
	return m.layout.Check()
}

func (m *memoryDumps) add(d *lamptm.Dump) error {
	if d.Memory.Len() == 0 {
		return fmt.Errorf("dump of unknown memory type %#x", uint8(d.Memory))
	}
	if m.images == nil {
		m.images = make(map[lampcmd.MemoryType]*lamptm.MemoryImage)
	}
	if m.images[d.Memory] == nil {
		m.images[d.Memory] = new(lamptm.MemoryImage)
	}
	return m.images[d.Memory].Add(d)
}

// print gives each record its address in place of an offset.
func (m *memoryDumps) print(j *cli.Job) error {
	if m.wanted && len(m.images) == 0 {
		j.Note("the input holds no sound memory dump")
	}
	w := j.Report
	for _, memory := range slices.Sorted(maps.Keys(m.images)) {
		for address, data := range m.images[memory].All {
			w.Record("memory", int64(address))
			describeBlock(w, memory, address, data)
			w.Bytes("data", data)
			w.End()
		}
	}
	data := m.images[lampcmd.MemoryData]
	if data == nil {
		return nil
	}
	if b := data.At(lamptm.ErrorLogAddress); len(b) >= lamptm.ErrorLogLen {
		log, err := m.layout.Parse(b[:lamptm.ErrorLogLen])
		if err != nil {
			return err
		}
		w.Record("error_log", lamptm.ErrorLogAddress)
		w.List("entries")
		for e := range log.All {
			w.Item()
			w.Uint("seconds", uint64(e.Seconds))
			w.Hex("code", uint64(e.Code), 2)
			w.String("name", e.Code.String())
			w.Bytes("status", e.Status[:])
			w.Close()
		}
		w.End()
	}
	if b := data.At(paramsAddress); len(b) >= lampcmd.ParamsLen {
		w.Record("parameters", paramsAddress)
		w.List("fields")
		for f, v := range (*lampcmd.Params)(b).All {
			w.Item()
			w.Uint("index", uint64(f.Index()))
			w.String("name", f.String())
			w.Uint("value", uint64(v))
			w.Close()
		}
		w.End()
	}
	printDoorTable(w, data)
	return nil
}

// printDoorTable prints the slots of the door timing table that are dumped and used.
func printDoorTable(w *report.Writer, data *lamptm.MemoryImage) {
	var table lamptm.DoorTable
	var raw [lamptm.DoorTableLen]byte
	const slotLen = len(raw) / len(table)
	dumped := false
	for at := 0; at < len(raw); at += slotLen {
		if b := data.At(lamptm.DoorTableAddress + uint32(at)); len(b) >= slotLen {
			copy(raw[at:], b[:slotLen])
			dumped = true
		}
	}
	if !dumped || table.UnmarshalBinary(raw[:]) != nil {
		return
	}
	milliseconds := func(key string, t lamptm.DoorTime) { w.Float(key, float64(t)/10, 1, "ms") }
	w.Record("door_timing", lamptm.DoorTableAddress)
	w.List("entries")
	for slot, c := range table {
		if c == (lamptm.DoorCycle{}) {
			continue
		}
		w.Item()
		w.Int("slot", int64(slot))
		milliseconds("open_start", c.OpenStart)
		milliseconds("open_end", c.OpenEnd)
		milliseconds("close_start", c.CloseStart)
		milliseconds("close_end", c.CloseEnd)
		w.Close()
	}
	w.End()
}
