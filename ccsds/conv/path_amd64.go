//go:build !purego

package conv

import "golang.org/x/sys/cpu"

func bestPath() path {
	switch {
	case !cpu.X86.HasAVX2:
		return portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW:
		return wide
	}
	return vector
}

func forwardVector(p path, sc *scores, history *origins, branches *branch, groups int) (gain, best int) {
	if p == wide {
		return forwardAVX512(sc, history, branches, groups)
	}
	return forwardAVX2(sc, history, branches, groups)
}

//go:noescape
func forwardAVX2(scores *scores, history *origins, branches *branch, groups int) (gain, best int)

//go:noescape
func forwardAVX512(scores *scores, history *origins, branches *branch, groups int) (gain, best int)
