package args

import (
	"errors"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// Optional calls read, and forgives each required key that it finds missing. It
// lets a plan check the keys of an encoder without needing them. The result tells
// whether read got a good value for every key that it requires.
func (a *Args) Optional(read func()) (complete bool) {
	n := len(a.errs)
	read()
	complete = len(a.errs) == n
	kept := slices.DeleteFunc(a.errs[n:], func(err error) bool { return errors.Is(err, errMissing) })
	a.errs = a.errs[:n+len(kept)]
	return complete
}

var errMissing = errs.New(tmtc.ErrConfig, "a key is missing")

// Refuse records that the keys, each good in itself, cannot be used together.
func (a *Args) Refuse(err error) { a.errs = append(a.errs, err) }

// Words returns all the arguments as key=value, for another reader to judge. Err
// then reports only what is wrong with their form.
func (a *Args) Words() (words []string) {
	for _, key := range a.Keys() {
		words = append(words, key+"="+a.String(key))
	}
	return words
}
