//go:build !purego

package conv

// Every arm64 processor that Go runs on has NEON.
func bestPath() path { return vector }

func forwardVector(_ path, sc *scores, history *origins, branches *branch, groups int) (gain, best int) {
	return forwardNEON(sc, history, branches, groups)
}

//go:noescape
func forwardNEON(scores *scores, history *origins, branches *branch, groups int) (gain, best int)
