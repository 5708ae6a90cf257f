package xtce

import (
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tmtc/tmtc/internal/text"
)

// windows1252 holds the characters from 0x80 to 0x9f. The rest of that code
// page is Latin-1, and files that say Latin-1 often mean it.
var windows1252 = []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ")

// decode returns a file as UTF-8, with "\n" for each line end. It does not use
// text.NewReader, which would change the spaces and dashes in a label. guessed
// means that the file should have been UTF-8, and was not.
func decode(s string) (decoded string, guessed bool, err error) {
	switch {
	case strings.HasPrefix(s, "\xff\xfe"), len(s) > 1 && s[0] != 0 && s[1] == 0:
		s, err = fromUTF16(s, binary.LittleEndian)
	case strings.HasPrefix(s, "\xfe\xff"), len(s) > 1 && s[0] == 0 && s[1] != 0:
		s, err = fromUTF16(s, binary.BigEndian)
	default:
		s, guessed, err = fromBytes(s)
	}
	s = strings.TrimSuffix(strings.TrimPrefix(s, "\ufeff"), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n"), guessed, err
}

func fromUTF16(s string, order binary.ByteOrder) (string, error) {
	if len(s)%2 != 0 {
		return "", errors.New("UTF-16 text has an odd number of bytes")
	}
	b, units := []byte(s), make([]uint16, len(s)/2)
	for i := range units {
		units[i] = order.Uint16(b[2*i:])
	}
	return string(utf16.Decode(units)), nil
}

func fromBytes(s string) (decoded string, guessed bool, err error) {
	switch name := declaredEncoding(s); plain(name) {
	case "iso88591", "latin1", "windows1252", "cp1252":
		return fromLatin1(s, false), false, nil
	case "", "utf8", "usascii", "ascii", "utf16": // an editor may change the encoding and leave the declaration
		if utf8.ValidString(s) {
			return s, false, nil
		}
		return fromLatin1(s, true), true, nil
	default:
		if strings.ContainsFunc(s, func(c rune) bool { return c >= utf8.RuneSelf }) {
			return "", false, errors.New("the encoding " + text.Quote(name) + " is not supported: save the file as UTF-8")
		}
		return s, false, nil
	}
}

// declaredEncoding returns the encoding that the XML declaration names, or ""
// if there is none or a byte-order mark comes before it.
func declaredEncoding(s string) string {
	s, _, _ = strings.Cut(strings.TrimLeft(s[:min(len(s), 256)], space), "?>")
	_, rest, found := strings.Cut(s, "encoding")
	if !found || !strings.HasPrefix(s, "<?xml") {
		return ""
	}
	rest = strings.TrimLeft(rest, space+`="'`)
	return rest[:max(strings.IndexAny(rest, `"'`), 0)]
}

// fromLatin1 reads each byte as a character. With mixed, it keeps all that is good UTF-8.
func fromLatin1(s string, mixed bool) string {
	var b strings.Builder
	b.Grow(len(s))
	for s != "" {
		c, n := utf8.DecodeRuneInString(s)
		if n == 1 || !mixed {
			if c, n = rune(s[0]), 1; c >= 0x80 && c < 0xa0 {
				c = windows1252[c-0x80]
			}
		}
		b.WriteRune(c)
		s = s[n:]
	}
	return b.String()
}

// plain returns a keyword in lower case and without punctuation, since files
// spell keywords in many ways.
func plain(s string) string {
	return strings.Map(func(c rune) rune {
		if c == '-' || c == '_' || c == ' ' {
			return -1
		}
		return c
	}, strings.ToLower(s))
}
