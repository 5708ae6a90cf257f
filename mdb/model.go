package mdb

// A Database describes a mission's telemetry and commands. A reader, or a
// program, fills it and calls [Database.Prepare]. After that nothing in it may
// change, and any number of goroutines may use it.
//
// No part of one Database may be used in another.
type Database struct {
	Name       string
	Parameters []*Parameter // of telemetry; a command lists its own arguments
	Containers []*Container
	Commands   []*Command

	// Root is the container at which decoding starts. If it is nil, Prepare
	// takes the one from which the most others descend, unless there is a tie.
	Root *Container

	// Deduced gives the type that each number selects for a parameter of
	// kind [Deduced].
	Deduced map[uint64]*Type

	// Problems lists all that is wrong or unsupported. Prepare adds to it.
	Problems []Problem

	prepared
}

// A Parameter is a named value in a packet: a measurement, or an argument of
// a command.
type Parameter struct {
	Name        string // the short name, under which values are reported
	Path        string // the full name, such as /Sat/Power/Volts, if it has one
	Aliases     []Alias
	Description string
	Place       Place
	Type        *Type

	// Default is what a command sends when the caller gives nothing, and what
	// a [Ref] finds when the packet does not hold the parameter. It is an
	// engineering value or its text, unless it is marked by [Raw].
	Default Value

	// Hidden keeps the parameter out of a decoded record. A Ref still finds it.
	Hidden bool

	// ValidIf, if set, says when a decoded value can be believed.
	ValidIf *Condition

	// Unusable, if set, spoils each container and command that needs the parameter.
	Unusable *Problem

	node
}

// A Container is the layout of one kind of packet, or of a part that several
// kinds share.
type Container struct {
	Name        string // the short name
	Path        string // the full name, if it has one
	Aliases     []Alias
	Description string
	Place       Place
	ID          uint32 // the number that the database gives it, such as a MIB's SPID; 0 if none

	// Base is the container whose entries come first, and When is what they
	// must hold for a packet to be of this kind. Of the containers with one
	// Base, the first that fits is taken; those with no When are tried last.
	Base *Container
	When *Condition

	// Abstract means that no packet is of just this kind.
	Abstract bool

	// CRC means that the packet ends in a CRC-16 of all before it, which the
	// decoder checks. It is not inherited.
	CRC bool

	Entries []Entry

	// Unusable, if set, is the error for each packet that reaches this
	// container. Prepare sets it on all that need something unusable.
	Unusable *Problem

	plan
}

// A Command is the layout of a telecommand.
type Command struct {
	Name        string // the short name
	Path        string // the full name, if it has one
	Aliases     []Alias
	Description string
	Place       Place

	// Base is the command whose arguments, assignments and entries come first.
	Base *Command

	// Abstract means that the command serves only as a Base.
	Abstract bool

	// Arguments are what the caller may give, besides those of Base. Prepare
	// adds each parameter that Entries place and that is not yet listed.
	Arguments []*Parameter

	// Assignments fix arguments of this command or of its bases.
	Assignments []Assignment

	Entries []Entry

	// Framing says what the encoder works out. It is not inherited.
	Framing Framing

	// Verifiers are all that apply to the command, including any that a
	// reader took from Base. The encoder does not act on them.
	Verifiers []Verifier

	// Unusable, if set, is the error for each attempt to encode the command.
	// Prepare sets it on all that need something unusable.
	Unusable *Problem

	commandPlan
}

// An Assignment fixes an argument, or one member of it. The caller may give
// that same value, and no other.
type Assignment struct {
	Argument *Parameter
	Member   string // as in a Ref
	Value    Value  // as a Parameter's Default

	target *Parameter
}

// Framing says which parts of a command the encoder works out.
type Framing uint8

const (
	// Plain is just the bits that the entries lay out, filled to a whole byte.
	Plain Framing = iota
	// Packet is a space packet. The encoder overwrites the sequence count and
	// the length in the first six bytes.
	Packet
	// PacketCRC is a Packet to which the encoder adds a CRC-16.
	PacketCRC
)

// An Entry is one item of a layout. At most one of Parameter, Container, Group
// and Fixed is set. An entry with none of them only moves the position.
type Entry struct {
	Parameter *Parameter
	Container *Container // its own entries, without those of its Base
	Group     []Entry
	Fixed     *Bits // sent in a command; passed over in telemetry

	// If, when set, must hold for the entry to be there at all.
	If *Condition

	// From and Offset, in bits, say where the entry lies. Left zero, it
	// follows the entry before.
	From   Anchor
	Offset Size

	// Repeat, when set, is how many times the entry is there, and Gap the
	// bits from the end of one to the start of the next, which may be negative.
	Repeat *Size
	Gap    int

	// Dims, when set, replaces the dimensions of a Parameter that is an array.
	Dims []Size
}

// Bits is a constant: the last Len bits of Bytes, with zeros in front if
// Bytes is too short.
type Bits struct {
	Bytes []byte
	Len   int
}

// An Anchor is the place from which an entry's offset counts.
type Anchor uint8

const (
	// Previous counts from the end of the entry before. The offset may be negative.
	Previous Anchor = iota
	// Start counts from the start of the packet or, within a container that
	// an entry includes, from the start of that.
	Start
	// End counts back from the end of the packet to the end of the entry,
	// which must have a fixed size. The next entry is placed as if this one
	// were not there. A command cannot use it.
	End
)

// A Size is a number of bits or of elements. It is N, plus Times the value of
// Of if that is set. A packet for which that is not a whole number is malformed.
type Size struct {
	N     int
	Of    *Ref
	Times float64

	// Rest makes it as many bits or elements as fit before the last N bits of
	// the packet. In a command it is as many as the caller gives.
	Rest bool
}

// A Ref names a value on which something else depends.
//
// It finds the parameter's latest value in the packet. For a calibration or an
// alarm, a value later in the packet serves if there is no earlier one. Failing
// that it finds what [Decoder.Set] gave, and then the parameter's Default.
type Ref struct {
	Parameter *Parameter
	Member    string // the path within an aggregate, such as "id.apid"
	Raw       bool   // the raw value, not the engineering value

	target *Parameter
}

// Target returns the parameter or member that r names, once its database is prepared.
func (r *Ref) Target() *Parameter { return r.target }

// A Condition compares Ref with Value, or with Other if that is set. With the
// operators And and Or it joins Terms instead. A comparison with a value that
// cannot be found does not hold.
type Condition struct {
	Op    Op
	Ref   Ref
	Value Value // Prepare reads text as the type of Ref requires
	Other *Ref
	Terms []*Condition
}

// An Op is the operator of a [Condition].
type Op uint8

// The operators.
const (
	Equal Op = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	And
	Or
)
