package input

import (
	"bytes"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"
)

// awkward returns bytes whose dumps have repeated lines and text columns that
// look like hex, comments and each other's frames.
func awkward(rnd *rand.Rand) []byte {
	var b []byte
	for range 1 + rnd.IntN(4) {
		alphabet := []string{"", "\x00", "3", "0123456789abcdef ", "ab ", " ", "#/* |><.:", "\x01\x80\xff"}[rnd.IntN(8)]
		for range 1 + rnd.IntN([]int{4, 20, 90}[rnd.IntN(3)]) {
			if alphabet == "" {
				b = append(b, byte(rnd.Uint32()))
			} else {
				b = append(b, alphabet[rnd.IntN(len(alphabet))])
			}
		}
	}
	return b
}

// TestRealTools reads what the dump tools on this machine print. A dump that
// shows its bytes in order must be read; any other may be refused instead.
func TestRealTools(t *testing.T) {
	rounds := 8
	if testing.Short() {
		rounds = 1
	}
	for command, mustRead := range map[string]bool{
		"xxd": true, "xxd -p": true, "xxd -p -c 0": true, "xxd -g1": true, "xxd -u": true, "xxd -a": true, "xxd -i": true,
		"xxd -c 7": true, "xxd -c 1": true, "xxd -c 256": true, "xxd -g3 -c 10": true, "xxd -o 4660": true,
		"hexdump -C": true, "hexdump -Cv": true,
		"od -Ax -tx1": true, "od -Ax -tx1z": true, "od -tx1": true, "od -v -Ad -tx1": true, "od -v -An -tx1": true,
		"xxd -g0": false, "xxd -g4": false, "xxd -e": false, "xxd -b": false,
		"hexdump": false, "hexdump -x": false, "hexdump -b": false, "hexdump -c": false, "hexdump -d": false,
		"od": false, "od -x": false, "od -Ax -x": false, "od -tx4": false, "od -b": false, "od -c": false, "od -tu1": false,
	} {
		t.Run(command, func(t *testing.T) {
			rnd := rand.New(rand.NewPCG(1, 2))
			for range rounds {
				want, words := awkward(rnd), strings.Fields(command)
				cmd := exec.Command(words[0], words[1:]...)
				cmd.Stdin = bytes.NewReader(want)
				dump, err := cmd.Output()
				if err != nil {
					t.Skipf("not on this machine: %v", err)
				}
				got, form, faults := read(t, bytes.NewReader(dump), Auto)
				right := bytes.Equal(got, want) && len(faults) == 0
				refused := len(got) == 0 && len(faults) > 0
				if form != Hex || !right && (mustRead || !refused) {
					t.Fatalf("%s\nread as %v: %x\nfaults: %v", dump, form, got, faults)
				}
			}
		})
	}
}
