package eeprom_test

import (
	"fmt"

	"github.com/tmtc/tmtc/hifitc/eeprom"
)

func ExampleConfig_Verify() {
	var c eeprom.Config
	p := eeprom.Program{Segments: []eeprom.Segment{{Address: 0x4000, Data: make([]byte, 1000*eeprom.InstructionLen)}}}
	image := make([]byte, eeprom.ImageLen)
	c.Build(image, eeprom.Secondary, p)
	chain, err := c.Verify(image, eeprom.Secondary)
	fmt.Println(chain.Pages, "pages,", err)

	image[129*eeprom.PageLen+100] ^= 1
	chain, err = c.Verify(image, eeprom.Secondary)
	fmt.Println("page", chain.Fault.Offset/eeprom.PageLen, err)
	// Output:
	// 2 pages, <nil>
	// page 129 eeprom: page is damaged: its page CRC does not match
}

func ExampleUpdate_AppendPatch() {
	before, after := make([]byte, 256*eeprom.InstructionLen), make([]byte, 256*eeprom.InstructionLen)
	after[16*eeprom.InstructionLen] = 0x06
	steps, _ := eeprom.Update{}.AppendPatch(nil,
		eeprom.Program{Segments: []eeprom.Segment{{Data: before}}},
		eeprom.Program{Segments: []eeprom.Segment{{Data: after}}})
	for _, s := range steps { // s.Append gives each one's packet
		fmt.Printf("%v: %d at %#x\n", s.Op, s.Range.Count, s.Range.Address)
	}
	// Output:
	// HIFI_copy_mem_to_high: 131072 at 0x3ffff
	// HIFI_load_PRAM: 1 at 0x4000f
	// HIFI_check_memory: 256 at 0x3ffff
	// HIFI_copy_mem_to_low: 131072 at 0x3ffff
}
