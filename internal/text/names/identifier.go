package names

import (
	"strconv"
	"strings"
)

// FreshIdentifier returns the wanted name as an identifier, with "_dft", "_dft2" and so on if that is in use.
func (s Set) FreshIdentifier(wanted string) string {
	base := Identifier(wanted)
	name := base
	for try := 1; !s.Take(name); try++ {
		name = base + "_dft"
		if try > 1 {
			name += strconv.Itoa(try)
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
