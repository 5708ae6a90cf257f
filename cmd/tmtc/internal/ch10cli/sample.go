package ch10cli

import (
	"errors"
	"fmt"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
)

// sampleTerminal is the terminal that sends the sample's space packet.
const sampleTerminal = 5

// Sample is a short exchange with terminal 5, ending in a time-out of terminal 6.
func (r *reader) Sample() (b []byte, err error) {
	var messages []byte
	now := ch10.Time(10_000_000)
	add := func(status ch10.BlockStatus, h mil1553.Header, data ...uint16) {
		words, e1 := mil1553.Append(nil, h, data)
		more, e2 := ch10.AppendMessage(messages, ch10.MessageHeader{Time: now, Status: status}, words)
		messages, err, now = more, errors.Join(err, e1, e2), now+10_000
	}
	add(0, mil1553.Header{Command: mil1553.Synchronize.Command(mil1553.Broadcast)})
	add(0, mil1553.Header{Command: mil1553.Command{Address: 5, Subaddress: 1, Count: 2}, Status: mil1553.ServiceRequest}, 0xcafe, 1)
	blocks, e := r.route.sample()
	if e != nil {
		return nil, fmt.Errorf("the route cannot carry it: %w", e)
	}
	for _, block := range blocks {
		add(0, mil1553.Header{Command: block.Command}, block.Data()...)
	}
	add(ch10.BusB|ch10.MessageError|ch10.Timeout, mil1553.Header{Command: mil1553.TransmitBIT.Command(6), Unanswered: true})
	b, e = ch10.Append1553(nil, ch10.Header{Channel: 1, Version: 3, Checksum: ch10.Sum32, Time: 10_000_000}, ch10.TagStart, messages)
	if err = errors.Join(err, e); err == nil {
		_, _, err = r.config.Parse(b)
	}
	return b, err
}

// sample cuts a space packet for the route, or for Herschel's if none is set.
func (r *extractor) sample() ([]mil1553.Block, error) {
	route := r.assembler.Route
	if route == (mil1553.Route{}) {
		route = mil1553.HerschelTM(sampleTerminal)
	}
	packet, err := ccsds.Append(nil, ccsds.Header{APID: 100}, []byte("A space packet of more than 64 bytes takes two bus messages to send."))
	if err != nil {
		return nil, err
	}
	return route.Append(nil, packet)
}
