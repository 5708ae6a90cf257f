package fsm

// A reachSet has a bit for each Reach property.
type reachSet uint16

const maxReaches = 16

// A graph is the explored transitions, kept only for Reach properties.
type graph struct {
	first []int // where each state's edges start in to and via
	to    []int32
	via   []reachSet // the properties that may use each edge

	from, goal []reachSet // by state
}

// open starts the edges of the next state.
func (g *graph) open() { g.first = append(g.first, len(g.to)) }

// link adds an edge to the state last opened.
func (g *graph) link(to int32, via reachSet) {
	for e := g.first[len(g.first)-1]; e < len(g.to); e++ {
		if g.to[e] == to {
			g.via[e] |= via
			return
		}
	}
	g.to, g.via = append(g.to, to), append(g.via, via)
}

// reversed returns the edges grouped by the state that they lead to.
func (g *graph) reversed() graph {
	n := len(g.first)
	r := graph{first: make([]int, n+1), to: make([]int32, len(g.to)), via: make([]reachSet, len(g.to))}
	for _, to := range g.to {
		r.first[to]++
	}
	for s := range n {
		r.first[s+1] += r.first[s]
	}
	// Each entry is now the end of its group, and moves to the start as the group fills.
	e := len(g.to) - 1
	for s := n - 1; s >= 0; s-- {
		for ; e >= g.first[s]; e-- {
			r.first[g.to[e]]--
			at := r.first[g.to[e]]
			r.to[at], r.via[at] = int32(s), g.via[e]
		}
	}
	return r
}

func (x *explorer[S, E, F]) via(ev E) (set reachSet) {
	for bit, p := range x.onReach {
		if via := x.Properties[p].Via; via == nil || via(ev) {
			set |= 1 << bit
		}
	}
	return set
}

// mark notes the properties for which a new state is a starting point or a goal.
func (x *explorer[S, E, F]) mark(s *S) {
	var from, goal reachSet
	for bit, i := range x.onReach {
		p := &x.Properties[i]
		if p.From == nil || p.From(*s) {
			from |= 1 << bit
			x.report.Findings[i].Witnesses++
		}
		if p.Reach(*s) {
			goal |= 1 << bit
		}
	}
	x.graph.from, x.graph.goal = append(x.graph.from, from), append(x.graph.goal, goal)
}

// checkReach spreads each goal backwards along the edges, and looks for a state left out.
func (x *explorer[S, E, F]) checkReach() {
	back, reaches := x.graph.reversed(), x.graph.goal
	var work []int32
	for s, set := range reaches {
		if set != 0 {
			work = append(work, int32(s))
		}
	}
	for len(work) > 0 {
		s := work[len(work)-1]
		work = work[:len(work)-1]
		for e := back.first[s]; e < back.first[s+1]; e++ {
			prev := back.to[e]
			if gain := reaches[s] & back.via[e] &^ reaches[prev]; gain != 0 {
				reaches[prev] |= gain
				work = append(work, prev)
			}
		}
	}
	for bit, p := range x.onReach {
		for s, set := range reaches {
			if (x.graph.from[s]&^set)>>bit&1 != 0 {
				x.broken(p, x.origins[s])
				break
			}
		}
	}
}
