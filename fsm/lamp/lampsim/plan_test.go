package lampsim

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/fsm/lamp/lampplan"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
)

// randomCommand returns a command whose arguments are mostly ones that the instrument takes.
func randomCommand(rng *rand.Rand) cmd {
	var ops []lampcmd.Opcode
	for op := range lampcmd.Opcodes {
		ops = append(ops, op)
	}
	c := cmd{Op: ops[rng.IntN(len(ops))]}
	for range 20 {
		for arg := range c.Op.Args {
			arg.Set(&c, rng.Uint32N(1<<rng.IntN(9))&arg.Max())
		}
		if c.Check() == nil {
			break
		}
	}
	return c
}

func randomPlan(rng *rand.Rand) string {
	lines := []string{"LACHKOUTMODE"}
	for range rng.IntN(12) {
		c := randomCommand(rng)
		lines = append(lines, c.String())
		if confirmation, critical := c.Confirmation(); critical {
			lines = append(lines, confirmation.String())
		}
		switch rng.IntN(8) {
		case 0:
			lines = append(lines, "time", fmt.Sprintf("time seconds=%d dump=held", rng.Uint32()))
		case 1, 2, 3, 4:
			lines = append(lines, fmt.Sprintf("wait %dms", rng.IntN(100<<rng.IntN(9))))
		}
	}
	return strings.Join(lines, "\n")
}

// The bytes of a passing plan lead the simulator to the state that the plan
// reaches, by the same telemetry, and read back as a plan with the same bytes.
func TestCompiledPlans(t *testing.T) {
	rng, modes, plans := rand.New(rand.NewPCG(17, 2)), map[lampcmd.State]int{}, 150
	if testing.Short() {
		plans = 30
	}
	quiet := lampplan.New(lamp.Config{}, lampplan.Output{})
	for range plans {
		text := plantest.Excuse(t, quiet, randomPlan(rng))
		var telemetry bytes.Buffer
		m := lampplan.New(lamp.Config{}, lampplan.Output{Telemetry: &telemetry})
		p := plantest.Compile(t, m, text)
		r := &rig{t: t}
		r.Instrument = New(Config{Machine: lamp.Config{DumpAllowed: true}, Telemetry: &r.telemetry, Science: &r.science})
		plantest.Play(t, r, p)
		if r.State() != m.State() || !bytes.Equal(r.telemetry.Bytes(), telemetry.Bytes()) {
			t.Fatalf("the simulator has %+v\nthe plan has %+v\n%s", r.State().Housekeeping(), m.State().Housekeeping(), text)
		}
		r.listen(0)
		for range r.records {
		}
		modes[m.State().Mode()]++

		back := plantest.Transcribe(t, lampplan.Translate, p)
		plantest.SameCommands(t, plantest.Compile(t, quiet, plantest.Excuse(t, quiet, back)), p)
	}
	if len(modes) < 3 {
		t.Errorf("the plans end only in %v", modes)
	}
}

// A frame with any bit wrong gets the error code for its place, and is not carried out.
func TestDamagedCommands(t *testing.T) {
	frame, _ := cmd{Op: lampcmd.OpEnterCheckout}.AppendFrame(nil)
	for bit := range 8 * len(frame) {
		r, b := newRig(t, nil), bytes.Clone(frame)
		b[bit/8] ^= 0x80 >> (bit % 8)
		r.Write(b)
		all := r.listen(2 * time.Second)
		h := all[len(all)-1].Housekeeping
		if h.State != lampcmd.Safe || h.Accepted != 0 || h.FailCode.Err() == nil || bit >= 8*itf.HeaderLen && h.FailCode != lampcmd.CodeFrameChecksum1 {
			t.Errorf("bit %d: %v, %d accepted, %v", bit, h.State, h.Accepted, h.FailCode)
		}
	}
}
