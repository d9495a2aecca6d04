package names

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escape writes each odd byte of a name as in a URL: "%XX". It asks about every byte once, in order.
func Escape(name string, odd func(i int) bool) string {
	var out []byte
	for i := range len(name) {
		if odd(i) {
			if out == nil {
				out = []byte(name[:i])
			}
			out = fmt.Appendf(out, "%%%02X", name[i])
		} else if out != nil {
			out = append(out, name[i])
		}
	}
	if out == nil {
		return name
	}
	return string(out)
}

// Encode escapes each byte that is white space, a control or banned, for a netlist. Different names
// stay different, since a '%' that would look like a code is escaped too.
func Encode(name string, banned func(name string, i int) bool) string {
	if name == "" {
		return "%%0"
	}
	return Escape(name, func(i int) bool {
		b := name[i]
		return b <= ' ' || b == 0x7f || strings.HasPrefix(name[i:], "\u00a0") || banned(name, i) || b == '%' && (name[i:] == "%%0" || isCode(name[i+1:]))
	})
}

func isCode(text string) bool {
	return len(text) >= 2 && strings.Trim(text[:2], "0123456789ABCDEF") == ""
}

// Visible escapes '%', the characters that cannot be seen, those of first at the start of the name, and
// those of anywhere. Any decoder of URLs gives the name back.
func Visible(name, first, anywhere string) string {
	next, odd := 0, false // The bytes of one character share its verdict.
	return Escape(name, func(i int) bool {
		if i == next {
			r, size := utf8.DecodeRuneInString(name[i:])
			next += size
			odd = r == '%' || r == utf8.RuneError || unicode.IsSpace(r) || !unicode.IsGraphic(r) ||
				strings.ContainsRune(anywhere, r) || i == 0 && strings.ContainsRune(first, r)
		}
		return odd
	})
}

// ASCII is [Visible] for the languages that take nothing else.
func ASCII(name, anywhere string) string {
	return Escape(name, func(i int) bool {
		return name[i] <= ' ' || name[i] > '~' || name[i] == '%' || strings.IndexByte(anywhere, name[i]) >= 0
	})
}
