package scheme

import (
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// namer hands out plain identifiers that mean nothing in the source, nor in a design that keeps its cells.
type namer map[string]bool

func newNamer(source *netlist.Netlist) namer {
	taken := namer{}
	for _, p := range source.Ports() {
		taken[p.Name] = true
	}
	for _, c := range source.Cells() {
		taken[c.Name] = true
	}
	for _, names := range [][]string{source.InputNames(), source.OutputNames()} {
		for _, name := range names {
			taken[name] = true
		}
	}
	return taken
}

// fresh returns the wanted name as an identifier, with "_dft", "_dft2" and so on if that is taken.
func (taken namer) fresh(wanted string) string {
	base := Identifier(wanted)
	name := base
	for try := 1; taken[name]; try++ {
		if name = base + "_dft"; try > 1 {
			name = numbered(name, try)
		}
	}
	taken[name] = true
	return name
}

// Identifier spells a name in letters, digits and underscores: "y[3]_tap" becomes "y_3_tap".
func Identifier(name string) string {
	id := strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z', r >= 'A' && r <= 'Z', r >= '0' && r <= '9':
			return r
		case r == ']':
			return -1
		}
		return '_'
	}, name)
	if id == "" || id[0] <= '9' {
		return "_" + id
	}
	return id
}
