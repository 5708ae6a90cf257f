// Package refusal lets every simulator give its reasons as errors, although the
// machines give them as text and a step must not allocate.
package refusal

import (
	"errors"
	"fmt"
)

// Errors makes one error for each cause, which is printed with %v. There must be
// few causes. The zero Errors is ready for use.
type Errors[Cause comparable] struct{ made map[Cause]error }

// Of returns the error for c. It allocates only the first time.
func (e *Errors[Cause]) Of(c Cause) error {
	err, ok := e.made[c]
	if !ok {
		if e.made == nil {
			e.made = map[Cause]error{}
		}
		err = errors.New(fmt.Sprint(c))
		e.made[c] = err
	}
	return err
}
