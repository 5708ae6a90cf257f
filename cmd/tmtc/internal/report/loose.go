package report

import "github.com/tmtc/tmtc/internal/text"

// Null writes that there is no value.
func (w *Writer) Null(key string) {
	if w.key(key); w.json {
		w.buf = append(w.buf, "null"...)
	} else {
		w.buf = append(w.buf, "none"...)
	}
}

// Name returns a key that comes from the input, in a form that can be trusted.
func (w *Writer) Name(name string) string {
	if w.json {
		return name
	}
	return text.Escape(name)
}

// Phrase writes words for people. In text they are escaped, but not quoted.
func (w *Writer) Phrase(key, words string) {
	if w.key(key); w.json {
		w.string(words)
	} else {
		w.buf = append(w.buf, text.Escape(words)...)
	}
}
