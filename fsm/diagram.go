package fsm

import (
	"slices"
	"strconv"
	"strings"
)

// A Diagram is a picture of a machine: groups of states, such as modes, and the
// events that lead from one group to another.
type Diagram struct {
	Nodes []string // in the order of discovery; the machine starts in the first
	Edges []Edge
}

// An Edge is an arrow of a diagram.
type Edge struct {
	From, To int      // indices into Nodes
	Labels   []string // sorted
}

// Diagram explores the model, without its properties, and draws what it saw.
// node names the group that a state belongs to. label names a transition
// between two groups; one labelled "" adds no words to its arrow, and a nil
// label leaves every arrow bare.
func (m Model[S, E, F]) Diagram(node func(S) string, label func(*Transition[S, E, F]) string) (Diagram, error) {
	if node == nil {
		return Diagram{}, errNode
	}
	if label == nil {
		label = func(*Transition[S, E, F]) string { return "" }
	}
	var d Diagram
	index := func(name string) int {
		if i := slices.Index(d.Nodes, name); i >= 0 {
			return i
		}
		d.Nodes = append(d.Nodes, name)
		return len(d.Nodes) - 1
	}
	index(node(m.Start))
	m.Properties = []Property[S, E, F]{{Step: func(t *Transition[S, E, F]) bool {
		if t.From != t.To {
			if from, to := node(t.From), node(t.To); from != to {
				d.add(index(from), index(to), label(t))
			}
		}
		return true
	}}}
	if _, err := m.Explore(); err != nil {
		return Diagram{}, err
	}
	return d, nil
}

// add keeps the edges and their labels sorted.
func (d *Diagram) add(from, to int, label string) {
	edge := Edge{From: from, To: to}
	i, found := slices.BinarySearchFunc(d.Edges, edge, func(a, b Edge) int {
		if a.From != b.From {
			return a.From - b.From
		}
		return a.To - b.To
	})
	if !found {
		d.Edges = slices.Insert(d.Edges, i, edge)
	}
	e := &d.Edges[i]
	if j, found := slices.BinarySearch(e.Labels, label); !found && label != "" {
		e.Labels = slices.Insert(e.Labels, j, label)
	}
}

// AppendMermaid appends the diagram as a Mermaid state diagram.
func (d Diagram) AppendMermaid(dst []byte) []byte {
	dst = append(dst, "stateDiagram-v2\n"...)
	for i, name := range d.Nodes {
		dst = append(dst, `    state "`+mermaidText(name)+`" as `+nodeID(i)+"\n"...)
	}
	if len(d.Nodes) > 0 {
		dst = append(dst, "    [*] --> s0\n"...)
	}
	for _, e := range d.Edges {
		dst = append(dst, "    "+nodeID(e.From)+" --> "+nodeID(e.To)...)
		sep := ": "
		for _, label := range e.Labels {
			dst = append(dst, sep+mermaidText(label)...)
			sep = "<br>"
		}
		dst = append(dst, '\n')
	}
	return dst
}

// AppendDOT appends the diagram in Graphviz's DOT language.
func (d Diagram) AppendDOT(dst []byte) []byte {
	dst = append(dst, "digraph {\n    node [shape=box, style=rounded];\n"...)
	for i, name := range d.Nodes {
		dst = append(dst, "    "+nodeID(i)+" [label="+dotText(name)+"];\n"...)
	}
	if len(d.Nodes) > 0 {
		dst = append(dst, "    start [shape=point];\n    start -> s0;\n"...)
	}
	for _, e := range d.Edges {
		label := dotText(strings.Join(e.Labels, "\n"))
		dst = append(dst, "    "+nodeID(e.From)+" -> "+nodeID(e.To)+" [label="+label+"];\n"...)
	}
	return append(dst, "}\n"...)
}

func nodeID(i int) string { return "s" + strconv.Itoa(i) }

// mermaidText writes the characters that are syntax in Mermaid as entity codes.
func mermaidText(s string) string {
	var b strings.Builder
	for _, r := range s {
		if r < ' ' || strings.ContainsRune(`"#%&:;<>{}`, r) {
			b.WriteString("#" + strconv.Itoa(int(r)) + ";")
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func dotText(s string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(s) + `"`
}
