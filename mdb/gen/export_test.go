package gen

import (
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// Constructors returns source that makes the struct of each container and
// command of sources, which is "nil" for one that is not generated.
func Constructors(sources []mdb.Source) (containers, commands []string) {
	support, _ := helpers()
	g := newGenerator(support)
	g.open(sources)
	g.body()
	byCommand := map[*mdb.Command]*layout{}
	for _, l := range g.layouts {
		byCommand[l.command] = l
	}
	source := func(l *layout) string {
		switch {
		case l == nil || l.bad != nil:
			return "nil"
		case slices.ContainsFunc(l.fields, func(f *field) bool { return f.preset != nil && !f.literal }):
			return "New" + l.name + "()"
		}
		return "new(" + l.name + ")"
	}
	for _, db := range g.databases {
		for _, c := range db.Containers {
			containers = append(containers, source(g.byContainer[c]))
		}
		for _, c := range db.Commands {
			commands = append(commands, source(byCommand[c]))
		}
	}
	return containers, commands
}

// Packages are all that generated code can import.
var Packages = packages
