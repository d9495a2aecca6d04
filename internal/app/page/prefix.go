package page

import "strings"

// Prefix is a folder, with its last separator, that goes without saying.
type Prefix string

// CommonPrefix returns the longest folder that holds every design.
func CommonPrefix(designs []*Design) Prefix {
	if len(designs) == 0 {
		return ""
	}
	folder := designs[0].Path
	folder = folder[:strings.LastIndexAny(folder, `/\`)+1]
	for _, d := range designs {
		for !strings.HasPrefix(d.Path, folder) {
			folder = folder[:strings.LastIndexAny(folder[:len(folder)-1], `/\`)+1]
		}
	}
	return Prefix(folder)
}

// Cut drops the prefix from a path, or from a message that starts with one.
func (p Prefix) Cut(text string) string { return strings.TrimPrefix(text, string(p)) }
