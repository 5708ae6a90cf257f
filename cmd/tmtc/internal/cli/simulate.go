package cli

// Simulate returns the verb that stands in for one of the instruments.
func Simulate(simulators ...Simulator) Verb {
	return Verb{
		Name:  "simulate",
		Usage: "INSTRUMENT [flags]",
		About: "stand in for an instrument: commands on standard input, telemetry on standard output",
		Run: func(e *Env, words []string) error {
			s, words, err := ChooseSubject(e, "instrument", simulators, words)
			if err != nil {
				return err
			}
			return s.Run(e, words)
		},
	}
}

// A Simulator stands in for one instrument.
type Simulator struct {
	Name  string
	Alias string // a second name; may be empty
	About string // one line

	// Run is like [Verb.Run], and gets the arguments after the name.
	Run func(e *Env, args []string) error
}

// OtherName returns the alias.
func (s Simulator) OtherName() string { return s.Alias }

// Label implements [Choice].
func (s Simulator) Label() (name, about string) { return s.Name, s.About }
