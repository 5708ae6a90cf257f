package scan

// A Framer knows where the records of one format start and end.
type Framer interface {
	// Cut judges the front of b, which is never empty. end says that no byte
	// will follow b. So that chunking cannot change the result, Cut must
	// answer Need whenever more bytes could change its answer. It is asked
	// again only after Need: any other answer is carried out as given.
	Cut(b []byte, end bool) Cut

	// Reset forgets the stream so far. It is called before each stream's first Cut.
	Reset()
}

// A Cut is a framer's answer.
type Cut struct {
	kind      kind
	n         int
	err       error
	got, want int64
}

type kind uint8

const (
	none kind = iota
	take
	need
	reject
	skip
	suspect
)

// Take says that the first n bytes are a good record.
func Take(n int) Cut { return Cut{kind: take, n: n} }

// Need asks to be called again with at least n bytes, more than b holds. The
// framer bounds n, and with it the memory. If the input has ended, all that
// is left becomes one fault, err.
func Need(n int, err error) Cut { return Cut{kind: need, n: n, err: err} }

// Reject says that the first n bytes are one bad record whose bounds are sure.
// It is a fault of its own, and Next returns its bytes beside err.
func Reject(n int, err error) Cut { return Cut{kind: reject, n: n, err: err} }

// Skip says that no record starts in the first n bytes. They join the open
// fault, or open one with err.
func Skip(n int, err error) Cut { return Cut{kind: skip, n: n, err: err} }

// Suspect says that what looked like a record of span bytes has failed, and
// may be a false sync. The search moves on by one byte. A new fault opens with
// err, unless this lies within the span of the suspect that opened the current
// one: a damaged record is one fault, whatever its body looks like.
func Suspect(span int, err error) Cut { return Cut{kind: suspect, n: span, err: err} }

// With adds the numbers for the fault.
func (c Cut) With(got, want int64) Cut {
	c.got, c.want = got, want
	return c
}
