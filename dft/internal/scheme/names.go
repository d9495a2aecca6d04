package scheme

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// namer hands out plain identifiers that mean nothing in the source, nor in a design that keeps its cells.
type namer struct{ taken names.Set }

func newNamer(source *netlist.Netlist) namer {
	taken := names.Set{}
	for _, p := range source.Ports() {
		taken.Take(p.Name)
	}
	for _, c := range source.Cells() {
		taken.Take(c.Name)
	}
	for _, name := range slices.Concat(source.InputNames(), source.OutputNames()) {
		taken.Take(name)
	}
	return namer{taken}
}

// fresh returns the wanted name as an identifier, with "_dft", "_dft2" and so on if that is taken.
func (n namer) fresh(wanted string) string {
	base := Identifier(wanted)
	name := base
	for try := 1; !n.taken.Take(name); try++ {
		if name = base + "_dft"; try > 1 {
			name = numbered(name, try)
		}
	}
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
