package vectors

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// word spells a name so that it is one word of a line, and is no comment and no vector's number.
func word(name string) string {
	if isNumberLabel(name) {
		return encode(name, "", ":")
	}
	return encode(name, "#*/`", "")
}

// cell spells a name so that no spreadsheet takes it for a formula, whichever separator it expects.
func cell(name string) string { return encode(name, "=+-@'#", `,;"`) }

// encode writes as in a URL the characters that cannot be seen, those of first at the start of the name,
// and those of anywhere.
func encode(name, first, anywhere string) string {
	var out strings.Builder
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRuneInString(name[i:])
		if r == '%' || r == utf8.RuneError || unicode.IsSpace(r) || !unicode.IsGraphic(r) ||
			strings.ContainsRune(anywhere, r) || i == 0 && strings.ContainsRune(first, r) {
			for _, b := range []byte(name[i : i+size]) {
				fmt.Fprintf(&out, "%%%02X", b)
			}
		} else {
			out.WriteString(name[i : i+size])
		}
		i += size
	}
	return out.String()
}

// ascii is encode for the languages that take nothing else.
func ascii(name, anywhere string) string {
	var out strings.Builder
	for _, b := range []byte(encode(name, "", anywhere)) {
		if b > '~' {
			fmt.Fprintf(&out, "%%%02X", b)
		} else {
			out.WriteByte(b)
		}
	}
	return out.String()
}

func spellAll(names []string, spell func(string) string) []string {
	spelt := make([]string, len(names))
	for i, name := range names {
		spelt[i] = spell(name)
	}
	return spelt
}

// uniqueNames hands out names as package write does.
type uniqueNames map[string]bool

// take reports whether name was free.
func (u uniqueNames) take(name string) bool {
	free := !u[name]
	u[name] = true
	return free
}

// settle adds "$1", "$2" and so on to each name that an earlier one has.
func (u uniqueNames) settle(names []string) {
	var clashes []int
	for i, name := range names {
		if !u.take(name) {
			clashes = append(clashes, i)
		}
	}
	for _, i := range clashes {
		suffix := 1
		for !u.take(names[i] + "$" + strconv.Itoa(suffix)) {
			suffix++
		}
		names[i] += "$" + strconv.Itoa(suffix)
	}
}
