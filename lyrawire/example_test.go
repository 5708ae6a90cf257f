package lyrawire_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tmtc/tmtc/lyrawire"
)

func ExampleScanner() {
	var line []byte
	for i := range uint32(7) {
		line, _ = lyrawire.Block{Counter: 100 + i, Nominal: [4]uint32{5000 + i}}.AppendBinary(line)
	}
	line = slices.Delete(line, 135, 136) // a byte of the fifth block is lost

	s := lyrawire.NewScanner(bytes.NewReader(line), lyrawire.Config{})
	for v, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		fmt.Println(v.Counter, v.Time, v.Nominal[0], v.Missing)
	}
	// Output:
	// 100 0s 5000 0
	// 101 10ms 5001 0
	// 102 20ms 5002 0
	// 103 30ms 5003 0
	// offset 116 (28 bytes): lyrawire: no run of science blocks starts here
	// 105 50ms 5005 1
	// 106 60ms 5006 0
}

func ExampleSetScanner() {
	var c lyrawire.Config
	convert := lyrawire.Converter{Calibration: lyrawire.Calibration{Zero: 1000, Half: 11000, Full: 21000}}
	line := []byte{0x00, 0x0a, 0x01, 0x0b, 0x8d, 0x2e, 0x18, 0xbb}
	for set, err := range lyrawire.NewSetScanner(bytes.NewReader(line), c).All {
		if err != nil {
			continue
		}
		if status, ok := set.Status(); ok {
			fmt.Println(status)
		} else if ch, ok := c.Channel(set); ok {
			r, _ := convert.Convert(ch, set.Value)
			fmt.Printf("%v %.2f %s, allowed: %v\n", ch, r.Value, ch.Sensor().Unit(), ch.Limit().Allows(r.Value))
		}
	}
	// Output:
	// head1-on,hk-on,cover1-closed
	// current-28v 0.25 A, allowed: true
}

func ExampleReadLayout() {
	// An example. These are not the instrument's bits.
	layout, err := lyrawire.ReadLayout(strings.NewReader(`lyra-layout 1
		hk-power on=true   0=1
		hk-power on=false  0=0
		select-integration time=10ms  11:8=0
		select-integration time=1s    11:8=6`))
	if err != nil {
		fmt.Println(err)
		return
	}
	w, _ := layout.Apply(0, lyrawire.Command{Op: lyrawire.OpHKPower, On: true})
	w, _ = layout.Apply(w, lyrawire.Command{Op: lyrawire.OpSelectIntegration, Integration: lyrawire.Every1s})
	wire, _ := w.AppendBinary(nil)
	fmt.Printf("% x\n", wire)
	for c := range layout.Commands(w) {
		fmt.Println(c)
	}
	// Output:
	// 00 00 00 00 06 01 07
	// hk-power on=true
	// select-integration time=1s
}
