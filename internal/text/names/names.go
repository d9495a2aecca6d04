// Package names makes unique names, and spells the user's names so that they stay text in every format.
package names

import "strconv"

// Set hands out names that are not yet in use.
type Set map[string]int

// Take marks a name as used, and reports whether it was free.
func (s Set) Take(name string) bool {
	_, used := s[name]
	if !used {
		s[name] = 0
	}
	return !used
}

// Settle takes all of names, and replaces each that is in use with a fresh one. Those that are free choose first.
func (s Set) Settle(names []string) {
	var clashes []int
	for i, name := range names {
		if free := s.Take(name); !free {
			clashes = append(clashes, i)
		}
	}
	for _, i := range clashes {
		names[i] = s.Fresh(names[i])
	}
}

// Fresh returns name or, if that is in use, name with "$1", "$2" and so on.
func (s Set) Fresh(name string) string {
	candidate := name
	for !s.Take(candidate) {
		s[name]++
		candidate = name + "$" + strconv.Itoa(s[name])
	}
	return candidate
}

// Has reports whether a name is in use.
func (s Set) Has(name string) bool {
	_, used := s[name]
	return used
}
