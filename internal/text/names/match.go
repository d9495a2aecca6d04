package names

import (
	"path"
	"strings"
)

// Matching returns the places of the names that a pattern picks. It reads that in the first way that matches anything: as a name, as a bus, as a glob in
// which brackets stand for themselves, as in sum[*], or as a shell's glob.
func Matching(pattern string, names []string) []int {
	const slash = "\x00" // Names are no paths, so * also matches a slash.
	glob := func(pattern string) func(string) bool {
		pattern = strings.ReplaceAll(pattern, "/", slash)
		return func(name string) bool {
			ok, _ := path.Match(pattern, strings.ReplaceAll(name, "/", slash))
			return ok
		}
	}
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == pattern },
		func(name string) bool { return strings.HasPrefix(name, pattern+"[") && strings.HasSuffix(name, "]") },
		glob(strings.NewReplacer(`[`, `\[`, `\`, `\\`).Replace(pattern)),
		glob(pattern),
	} {
		var found []int
		for i, name := range names {
			if matches(name) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}
