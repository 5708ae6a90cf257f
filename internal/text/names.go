package text

import "strings"

// Fold returns the form in which names are compared: ASCII letters in lower
// case, and hyphens for underscores.
func Fold(name string) string {
	b := []byte(name)
	for i, c := range b {
		b[i] = foldByte(c)
	}
	return string(b)
}

// SameName reports whether a and b have the same [Fold]. It does not allocate.
func SameName(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) {
		if foldByte(a[i]) != foldByte(b[i]) {
			return false
		}
	}
	return true
}

func foldByte(c byte) byte {
	switch {
	case c == '_':
		return '-'
	case 'A' <= c && c <= 'Z':
		return c + 'a' - 'A'
	}
	return c
}

// Nearest returns the candidate that name is most likely a misspelling or a
// part of, and false if none is close. Of equally close ones it takes the first.
func Nearest(name string, candidates []string) (string, bool) {
	name = Fold(name)
	// One edit in three characters is still a slip; more is another word.
	allowed := min(len(name)+1, 12) / 3
	best, least := "", allowed+2
	for _, candidate := range candidates {
		c, d := Fold(candidate), least
		if len(name) >= 3 && strings.Contains(c, name) || len(c) >= 3 && strings.HasPrefix(name, c) {
			d = allowed + 1
		}
		if c != "" && max(len(c)-len(name), len(name)-len(c)) <= allowed {
			if e := distance(name, c); e <= allowed {
				d = e
			}
		}
		if d < least {
			best, least = candidate, d
		}
	}
	return best, best != ""
}

// Suggest returns " (did you mean NAME?)" for the [Nearest] candidate, to end
// a message with, or "" if none is close.
func Suggest(name string, candidates []string) string {
	if c, ok := Nearest(name, candidates); ok {
		return " (did you mean " + Escape(c) + "?)"
	}
	return ""
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			d := old[j]
			if a[i] != b[j] {
				d = 1 + min(d, old[j+1], row[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			row[j+1] = d
		}
	}
	return row[len(b)]
}
