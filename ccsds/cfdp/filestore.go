package cfdp

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errAction     = errs.New(tmtc.ErrValue, "cfdp: filestore action or status is above 15")
	errSecondName = errs.New(tmtc.ErrValue, "cfdp: only rename, append and replace take a second name")
)

// An Action is something that a receiver's filestore is asked to do.
type Action uint8

// The actions. The two that deny remove a file or directory if it exists.
const (
	CreateFile Action = iota
	DeleteFile
	RenameFile
	AppendFile
	ReplaceFile
	CreateDirectory
	RemoveDirectory
	DenyFile
	DenyDirectory
)

var actionNames = [...]string{
	"create-file", "delete-file", "rename-file", "append-file", "replace-file",
	"create-directory", "remove-directory", "deny-file", "deny-directory",
}

// String returns the action's name in lower case.
func (a Action) String() string { return enum.Name(actionNames[:], "action", a) }

// TwoNames reports whether the action takes a second name.
func (a Action) TwoNames() bool { return RenameFile <= a && a <= ReplaceFile }

// An ActionStatus is the result of an action. Values from 1 to 3 are failures
// whose meaning depends on the action.
type ActionStatus uint8

// The statuses that all actions share.
const (
	ActionDone         ActionStatus = 0
	ActionNotPerformed ActionStatus = 15
)

var actionStatusNames = [...]string{ActionDone: "done", ActionNotPerformed: "not-performed"}

// String returns the status's name in lower case.
func (s ActionStatus) String() string { return enum.Name(actionStatusNames[:], "failure", s) }

// A Request asks the receiver's filestore to act once the file is delivered.
type Request struct {
	Action        Action
	First, Second []byte // names
}

// A Response is the answer to a request.
type Response struct {
	Request
	Status  ActionStatus
	Message []byte
}

// cutRequest reads the part that requests and responses share. after is the
// number of LVs that follow it.
func cutRequest(b []byte, after int) (r Request, rest []byte, ok bool) {
	if len(b) == 0 {
		return r, nil, false
	}
	r.Action = Action(b[0] >> 4)
	r.First, rest, ok = cutLV(b[1:])
	switch {
	case ok && r.Action.TwoNames():
		r.Second, rest, ok = cutLV(rest)
	case len(rest) > after && rest[0] == 0:
		rest = rest[1:] // some peers write an empty second name for every action
	}
	return r, rest, ok
}

// Request returns the fields of a TLV of TypeRequest.
func (t TLV) Request() (r Request, ok bool) {
	r, rest, ok := cutRequest(t.Value, 0)
	if t.Type != TypeRequest || !ok || len(rest) > 0 {
		return Request{}, false
	}
	return r, true
}

// Response returns the fields of a TLV of TypeResponse.
func (t TLV) Response() (r Response, ok bool) {
	request, rest, ok := cutRequest(t.Value, 1)
	message, rest, ok2 := cutLV(rest)
	if t.Type != TypeResponse || !ok || !ok2 || len(rest) > 0 {
		return r, false
	}
	return Response{request, ActionStatus(t.Value[0] & maxNibble), message}, true
}

// AppendBinary appends the whole TLV. On error it returns dst as it was.
func (r Request) AppendBinary(dst []byte) ([]byte, error) {
	return r.append(dst, TypeRequest, 0, 0)
}

// AppendBinary appends the whole TLV. On error it returns dst as it was.
func (r Response) AppendBinary(dst []byte) ([]byte, error) {
	b, err := r.append(dst, TypeResponse, r.Status, 1+len(r.Message))
	if err != nil {
		return dst, err
	}
	return appendLV(b, r.Message), nil
}

// append starts a TLV whose value has more bytes still to come.
func (r Request) append(dst []byte, t TLVType, s ActionStatus, more int) ([]byte, error) {
	n := 2 + len(r.First) + int(flag(r.Action.TwoNames(), 1)) + len(r.Second) + more
	switch {
	case r.Action > maxNibble || s > maxNibble:
		return dst, errAction
	case len(r.Second) > 0 && !r.Action.TwoNames():
		return dst, errSecondName
	case n > maxLV:
		return dst, errLV
	}
	dst = appendLV(append(dst, byte(t), byte(n), byte(r.Action)<<4|byte(s)), r.First)
	if r.Action.TwoNames() {
		dst = appendLV(dst, r.Second)
	}
	return dst, nil
}
