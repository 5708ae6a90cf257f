package mdb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
	"github.com/tmtc/tmtc/internal/text"
)

// ParseArgs reads arguments of c that are written as name=value. An array, an
// aggregate or a repeated argument is written in JSON, and a list may also be
// just values with commas between them. "raw:" before any other value marks it
// as [Raw], unless the argument is a string. The values are checked only when
// the command is encoded.
func (c *Command) ParseArgs(words ...string) ([]Arg, error) {
	if err := c.usable(); err != nil {
		return nil, err
	}
	args := make([]Arg, len(words))
	for i, word := range words {
		name, value, ok := strings.Cut(word, "=")
		if !ok {
			return nil, errs.New(tmtc.ErrSyntax, "mdb: "+text.Quote(word)+" is not name=value")
		}
		p := c.argument(name)
		if p == nil {
			return nil, c.noArgument(name)
		}
		v, err := p.parse(value)
		if err != nil {
			return nil, errs.New(tmtc.ErrSyntax, "mdb: "+text.Escape(name+": "+err.Error()))
		}
		args[i] = Arg{name, v}
	}
	return args, nil
}

func (p *Parameter) parse(s string) (Value, error) {
	t := p.Type
	l, _ := t.element().labels.find(s)
	switch many := t.Class == Array || p.repeated; {
	case l != nil && t.Class != Array, t.Class == String && !many:
		return Text(s), nil
	case strings.HasPrefix(s, "["), strings.HasPrefix(s, "{"):
		return parseJSON([]byte(s))
	case many && s == "":
		return List(), nil
	case t.Class == Array, many && strings.Contains(s, ","):
		var list []Value
		for item := range strings.SplitSeq(s, ",") {
			list = append(list, t.element().word(item))
		}
		return List(list...), nil
	}
	return t.word(s), nil
}

func (t *Type) word(s string) Value {
	if rest, raw := strings.CutPrefix(s, "raw:"); raw && t.Class != String {
		return Raw(Text(rest))
	}
	return Text(s)
}

// JSONArgs reads arguments from a JSON object. Whole numbers are exact to 64
// bits, binary is a string of hex digits, and a time is a string.
func JSONArgs(object []byte) ([]Arg, error) {
	v, err := parseJSON(object)
	if err == nil && v.kind != KindMembers {
		err = errors.New("not a JSON object")
	}
	if err != nil {
		return nil, errs.New(tmtc.ErrSyntax, "mdb: arguments: "+text.Escape(err.Error()))
	}
	return v.Members(), nil
}

func parseJSON(b []byte) (Value, error) {
	d := json.NewDecoder(bytes.NewReader(b))
	d.UseNumber()
	v, err := nextJSON(d, 0)
	if err == io.EOF {
		return Value{}, errors.New("the JSON ends early")
	}
	if _, end := d.Token(); err == nil && end != io.EOF {
		return Value{}, errors.New("something follows the JSON")
	}
	return v, err
}

func nextJSON(d *json.Decoder, depth int) (Value, error) {
	token, err := d.Token()
	if err != nil {
		return Value{}, err
	}
	switch token := token.(type) {
	case string:
		return Text(token), nil
	case bool:
		return Bool(token), nil
	case json.Number:
		if v := parseNumber(string(token)); v.kind != KindNone {
			return v, nil
		}
		return Value{}, fmt.Errorf("%s is too large", text.Quote(string(token)))
	case json.Delim:
		if depth > maxNesting {
			return Value{}, fmt.Errorf("the JSON nests more than %d deep", maxNesting)
		}
		return innerJSON(d, token == '{', depth+1)
	}
	return Value{}, errors.New("null is not a value")
}

func innerJSON(d *json.Decoder, object bool, depth int) (Value, error) {
	var members []Arg
	var list []Value
	for d.More() {
		v, err := nextJSON(d, depth)
		if name := v.view(); err == nil && object {
			v, err = nextJSON(d, depth)
			members = append(members, Arg{name, v})
		} else {
			list = append(list, v)
		}
		if err != nil {
			return Value{}, err
		}
	}
	_, err := d.Token()
	if object {
		return Members(members...), err
	}
	return List(list...), err
}

func (c *Command) noArgument(name string) error {
	var names []string
	for _, p := range c.Inputs() {
		names = append(names, p.Name)
	}
	return unknownName(c.Name+" has no argument", name, names)
}

func unknownName(lead, name string, names []string) error {
	name = strings.Clone(name) // so that the caller's arguments can stay on the stack
	return errs.New(tmtc.ErrUnknown, "mdb: "+text.Escape(lead)+" "+text.Quote(name)+text.Escape(text.Suggest(name, names)))
}
