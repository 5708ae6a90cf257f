// Package coding implements the synchronisation and channel coding that lie
// between transfer frames and a radio.
//
// For telemetry (CCSDS 131.0-B) a [Config] says how a mission wraps its frames:
// sync marker, randomiser and Reed-Solomon code. A [Scanner] undoes all three on
// a stream, and [Config.Append] applies them. The steps are also there one by
// one, as [Randomize], [AppendCodeblock] and [Correct].
//
// For telecommands (CCSDS 231.0-B) a [CLTUConfig] encodes and decodes
// communications link transmission units with the BCH code.
//
// The package treats a frame as plain bytes. Package frame reads and writes them.
package coding
