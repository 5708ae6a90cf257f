package gen

import (
	"fmt"
	"strconv"

	"github.com/tmtc/tmtc/mdb"
)

// A function is the body of a function that goes through a layout.
type function struct {
	*scope
	code
	quit      string // the statement that gives up with an error, as a format
	variables int
}

func (f *function) failIf(t test, err string) { f.when(t, f.quit, err) }

func (f *function) variable(name string) string {
	f.variables++
	return fmt.Sprint(name, f.variables)
}

// size returns the source of a size that does not fill the packet.
func (f *function) size(z mdb.Size, negative bool) string {
	if z.Of == nil {
		return strconv.Itoa(z.N)
	}
	n := f.variable("n")
	f.line("%s, ok := sizeOf(%s, %s, %d)", n, f.number(z.Of), float(z.Times), z.N)
	f.failIf(or(test{left: "!ok"}, and(known(!negative), versus(n, "<", "0"))),
		message("badLength", z.Of.Target().Name+" gives no possible size, count or place"))
	return n
}

// turns returns the source of the product of counts.
func (f *function) turns(sizes []mdb.Size) string {
	if n, ok := count(sizes); ok {
		return strconv.Itoa(n)
	}
	n := f.size(sizes[0], false)
	for _, z := range sizes[1:] {
		n = "product(" + n + ", " + f.size(z, false) + ")"
	}
	return n
}

// open starts the block of an entry that has a condition.
func (f *function) open(c *mdb.Condition) {
	holds, doubt := f.holds(c)
	f.failIf(and(doubt, or(not(holds), known(f.command != nil))),
		message("unsupported", "an entry of "+f.title+" depends on a parameter that has no value"))
	f.line("if %v {", holds)
}

// block runs body, which makes code that may not run.
func (f *function) block(items []item, body func()) {
	var doubtful []*field
	eachField(items, func(field *field) {
		if !f.sure[field] && field.shape != array {
			doubtful = append(doubtful, field)
		}
	})
	body()
	for _, field := range doubtful {
		delete(f.sure, field)
	}
	f.line("}")
}
