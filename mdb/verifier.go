package mdb

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Verifier says how telemetry shows that a command has reached a stage: a
// packet of the kind Container arrives, or When comes to hold. One of the two is set.
type Verifier struct {
	Stage     Stage
	Container *Container
	When      *Condition // it may refer to the command's arguments too

	// Start and Stop bound the time in which to check. They count from when the
	// verifier before passed or, with FromRelease, from when the command was sent.
	Start, Stop time.Duration
	FromRelease bool

	// Unusable, if set, says why only Stage is known. It does not spoil the command.
	Unusable *Problem
}

// A Stage is a step in the life of a command.
type Stage uint8

// The stages, in the order that a command passes them. The range is the
// network of ground stations. A command ends as complete or as failed.
const (
	StageTransferredToRange Stage = iota
	StageSentFromRange
	StageReceived
	StageAccepted
	StageQueued
	StageExecution
	StageComplete
	StageFailed
)

var stageNames = []string{"transferred-to-range", "sent-from-range", "received", "accepted", "queued", "execution", "complete", "failed"}

func (s Stage) String() string { return enum.Name(stageNames, "stage", s) }

func (pr *preparer) verifiers(c *Command) {
	o := owner{"a verifier of command", c.Name, c.Place}
	for i := range c.Verifiers {
		switch v := &c.Verifiers[i]; {
		case v.Unusable != nil:
		case (v.Container == nil) == (v.When == nil):
			v.Unusable = pr.report(o, "it needs either a container or a condition")
		case v.Start < 0 || v.Stop < v.Start:
			v.Unusable = pr.report(o, "its window from %v to %v is empty or starts too early", v.Start, v.Stop)
		default:
			v.Unusable = pr.condition(o, v.When)
		}
	}
}
