package ch10cli

import (
	"slices"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// The dates and text are those that a separate script reads from the recordings.
func TestRecordingsHaveDatesAndSetup(t *testing.T) {
	for name, want := range map[string][2]string{
		"sample.c10": {"343:16:47:12.3478327", "6650"},
		"pcm.c10":    {"097:09:03:05.9612629", "18514"},
	} {
		file := testkit.Capture(t, "mil1553/"+name)
		r := call(t, file, "decode", "ch10", "-json")
		if got := string(r.Objects()[0]["date"]); got != `"`+want[0]+`"` {
			t.Errorf("%s starts at %s, want %s", name, got, want[0])
		}
		call(t, file, "stats", "ch10", "-json").Want(r.Status, `"setup_bytes":`+want[1]+",")
		call(t, file, "decode", "ch10", "-setup", "-json").Want(r.Status, `{"record":"setup","offset":0,"text":"`, `G\\106:`)
	}
}

func TestARecordingOverUDP(t *testing.T) {
	var datagrams [][]byte
	for part := range slices.Chunk(testkit.Capture(t, "mil1553/pcm.c10"), 1400) {
		n := len(datagrams)
		datagrams = append(datagrams, append([]byte{3, 0, 0, 0, byte(n), byte(n >> 8), 0, 0}, part...))
	}
	call(t, clitest.Network{}.Capture(4400, datagrams...), "stats", "ch10", "-json").Want(cli.StatusClean, `"messages":411,"words":13563`)
	call(t, clitest.Network{}.Capture(4400, slices.Delete(datagrams, 300, 301)...), "stats", "ch10", "-json").
		Want(cli.StatusFaults, `"packets_bad":0`).Says("datagrams are lost")
}

func TestFiltersThatHaveNoEffect(t *testing.T) {
	call(t, nil, "stats", "ch10", "-sample", "-channel", "999").Want(cli.StatusClean).Says("no message is one that -channel")
	call(t, nil, "decode", "ch10", "-sample", "-setup", "-terminal", "1").Want(cli.StatusClean).Says("do not apply to -setup")
}
