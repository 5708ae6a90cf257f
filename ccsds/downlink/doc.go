// Package downlink turns a receiver's bytes into packets.
//
// A [Config] holds all that a mission has chosen for its telemetry link. A
// [Receiver] finds the frames, undoes their coding, checks them, and yields the
// packets inside with their channel:
//
//	r := downlink.NewReceiver(file, downlink.Config{FrameLen: 892, Marker: true, Randomized: true, Depth: 4})
//	for p, err := range r.Packets {
//		if err != nil {
//			log.Print(r.Fault())
//			continue
//		}
//		use(p.VCID, p.Bytes())
//	}
//	r.Finish()
//
// [Receiver.Stats] then has the counts, and [Receiver.Warnings] says which
// settings had no effect and whether the result looks wrong.
//
// The steps are there one by one in packages coding, frame and ccsds.
package downlink
