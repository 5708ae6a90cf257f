// Package frame reads and writes CCSDS transfer frames, and moves space packets
// out of them and into them.
//
// Telemetry frames, TM (CCSDS 132.0-B) and AOS (CCSDS 732.0-B), have a fixed
// length and optional fields that a mission chooses, all held in a [Config].
// An [Extractor] takes such frames and gives their packets; a [Packer] does the
// reverse. The same types serve USLP frames (CCSDS 732.1-B), which may also vary in length.
//
// Telecommand frames (CCSDS 232.0-B) are read and written through a [TCConfig],
// filled by a [TCPacker] and emptied by a [TCExtractor]. The spacecraft reports on them in a [CLCW].
//
// Sync markers, randomisers, Reed-Solomon and CLTUs are in package coding.
// Packages downlink and uplink join the two, between a link's bytes and packets.
package frame
