package cfdp_test

import (
	"fmt"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

// A receiver loses the first half of a file, and asks for it until it comes.
func ExampleStep() {
	arrives := func(m cfdp.Message) cfdp.Event { return cfdp.Event{Kind: cfdp.Receive, PDU: m} }
	events := []cfdp.Event{
		arrives(cfdp.Message{Kind: pdu.KindMetadata, ChecksumType: pdu.CRC32, Size: 128}),
		arrives(cfdp.Message{Kind: pdu.KindFileData, Range: pdu.Range{Start: 64, End: 128}}),
		arrives(cfdp.Message{Kind: pdu.KindEOF, Size: 128, Checksum: 0x1234}),
		{Kind: cfdp.Elapse, Duration: 10 * time.Second},
		arrives(cfdp.Message{Kind: pdu.KindFileData, Range: pdu.Range{Start: 0, End: 64}}),
		{Kind: cfdp.Summed, Checksum: 0x1234},
		{Kind: cfdp.Kept},
		arrives(cfdp.Message{Kind: pdu.KindACK, Directive: pdu.KindFinished}),
	}
	for t := range fsm.Replay(cfdp.Step, cfdp.New(cfdp.Config{DeferNAK: true}), events) {
		fmt.Println(t.Event, t.Effects)
	}
	// Output:
	// receive:metadata(128) []
	// receive:data(64-128) [store(64-128)]
	// receive:eof(128) [send:ack(eof) ask(0-64) send:nak(0-128)]
	// elapse(10s) [ask(0-64) send:nak(0-128)]
	// receive:data(0-64) [store(0-64) sum(0-128)]
	// summed(00001234) [keep]
	// kept [send:finished]
	// receive:ack(finished) [end]
}
