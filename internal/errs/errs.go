// Package errs makes the library's static errors.
package errs

// New returns an error that reads as text and matches class, one of package
// tmtc's, with errors.Is. Call it once per failing place, at package level.
func New(class error, text string) error { return &static{class, text} }

type static struct {
	class error
	text  string
}

func (e *static) Error() string { return e.text }
func (e *static) Unwrap() error { return e.class }
