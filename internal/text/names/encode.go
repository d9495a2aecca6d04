package names

import (
	"fmt"
	"strings"
)

// Encode returns name with each byte that is white space, a control or banned as "%XX". Different
// names stay different, since a '%' that would look like such a code is Encoded too.
func Encode(name string, banned func(name string, i int) bool) string {
	if name == "" {
		return "%%0"
	}
	var out []byte
	for i := range len(name) {
		b := name[i]
		if b <= ' ' || b == 0x7f || strings.HasPrefix(name[i:], "\u00a0") || banned(name, i) || b == '%' && (name[i:] == "%%0" || isCode(name[i+1:])) {
			if out == nil {
				out = []byte(name[:i])
			}
			out = fmt.Appendf(out, "%%%02X", b)
		} else if out != nil {
			out = append(out, b)
		}
	}
	if out == nil {
		return name
	}
	return string(out)
}

func isCode(text string) bool {
	return len(text) >= 2 && strings.Trim(text[:2], "0123456789ABCDEF") == ""
}
