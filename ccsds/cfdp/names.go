package cfdp

import "github.com/tmtc/tmtc/internal/enum"

// A Kind tells what a PDU is. A directive, which is any PDU but file data, has
// its code as its Kind. The zero Kind is no PDU.
type Kind uint8

// The kinds of PDU.
const (
	KindEOF       Kind = 4
	KindFinished  Kind = 5
	KindACK       Kind = 6
	KindMetadata  Kind = 7
	KindNAK       Kind = 8
	KindPrompt    Kind = 9
	KindKeepAlive Kind = 12
	KindFileData  Kind = 16 // has no code: a bit of the header marks it
)

var kindNames = [...]string{
	KindEOF: "eof", KindFinished: "finished", KindACK: "ack", KindMetadata: "metadata",
	KindNAK: "nak", KindPrompt: "prompt", KindKeepAlive: "keepalive", KindFileData: "data",
}

// String returns the kind's name in lower case.
func (k Kind) String() string { return enum.Name(kindNames[:], "kind", k) }

// A Condition says why a transaction ends, or what fault it has met.
type Condition uint8

// The conditions. A PDU has four bits for one.
const (
	NoError             Condition = 0
	ACKLimit            Condition = 1
	KeepAliveLimit      Condition = 2
	InvalidMode         Condition = 3
	FilestoreRejection  Condition = 4
	ChecksumFailure     Condition = 5
	FileSizeError       Condition = 6
	NAKLimit            Condition = 7
	Inactivity          Condition = 8
	InvalidStructure    Condition = 9
	CheckLimit          Condition = 10
	UnsupportedChecksum Condition = 11
	SuspendRequested    Condition = 14
	CancelRequested     Condition = 15
)

var conditionNames = [...]string{
	"no-error", "ack-limit", "keep-alive-limit", "invalid-mode", "filestore-rejection", "checksum-failure",
	"file-size-error", "nak-limit", "inactivity", "invalid-structure", "check-limit", "unsupported-checksum",
	SuspendRequested: "suspend-requested", CancelRequested: "cancel-requested",
}

// String returns the condition's name in lower case.
func (c Condition) String() string { return enum.Name(conditionNames[:], "condition", c) }

// A Handler is what an end does about a fault. The zero Handler is no choice.
type Handler uint8

// The handlers.
const (
	Cancel  Handler = 1 + iota // end the transaction, and tell the other end
	Suspend                    // wait to be resumed
	Ignore                     // go on
	Abandon                    // end at once, and send nothing
)

var handlerNames = [...]string{"default", "cancel", "suspend", "ignore", "abandon"}

// String returns the handler's name in lower case.
func (h Handler) String() string { return enum.Name(handlerNames[:], "handler", h) }

// A FileStatus tells what the receiver did with the file.
type FileStatus uint8

// The file statuses.
const (
	FileDiscarded  FileStatus = iota // on purpose
	FileRefused                      // by the filestore
	FileKept                         // under its name
	FileUnreported                   // the receiver does not say
)

var fileStatusNames = [...]string{"discarded", "refused", "kept", "unreported"}

// String returns the status's name in lower case.
func (s FileStatus) String() string { return enum.Name(fileStatusNames[:], "status", s) }

// A TransactionStatus is what the end that sends an ACK knows of the transaction.
type TransactionStatus uint8

// The transaction statuses.
const (
	StatusUndefined TransactionStatus = iota // it keeps no history
	StatusActive
	StatusEnded
	StatusUnknown
)

var statusNames = [...]string{"undefined", "active", "ended", "unknown"}

// String returns the status's name in lower case.
func (s TransactionStatus) String() string { return enum.Name(statusNames[:], "status", s) }

// A RecordState places a segment of file data in the file's own records.
type RecordState uint8

// The record states.
const (
	RecordMiddle RecordState = iota
	RecordStart
	RecordEnd
	RecordWhole
)

var recordNames = [...]string{"middle", "start", "end", "whole"}

// String returns the state's name in lower case.
func (s RecordState) String() string { return enum.Name(recordNames[:], "state", s) }
