package fsm

import "github.com/tmtc/tmtc/internal/enum"

// A Result is a machine's verdict on an event.
type Result uint8

// The results.
const (
	Accepted Result = iota // carried out
	Warned                 // carried out, but probably not what the sender meant
	Ignored                // dropped, as having no meaning in this state
	Rejected               // refused
)

var resultNames = [...]string{"accepted", "warned", "ignored", "rejected"}

// String returns the result's name in lower case.
func (r Result) String() string { return enum.Name(resultNames[:], "result", r) }

// An Outcome is a result with its reason. The zero Outcome is a plain acceptance.
type Outcome struct {
	Result Result
	Reason string // a constant phrase for people to read; empty if accepted
}

// Warn returns the outcome of an event that was carried out with a warning.
func Warn(reason string) Outcome { return Outcome{Warned, reason} }

// Ignore returns the outcome of an event that was dropped.
func Ignore(reason string) Outcome { return Outcome{Ignored, reason} }

// Reject returns the outcome of an event that was refused.
func Reject(reason string) Outcome { return Outcome{Rejected, reason} }

// String returns the result, then a colon and the reason if there is one.
func (o Outcome) String() string {
	if o.Reason == "" {
		return o.Result.String()
	}
	return o.Result.String() + ": " + o.Reason
}
