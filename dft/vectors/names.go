package vectors

import (
	"github.com/faultline-eda/faultline/internal/text/names"
)

// word spells a name so that it is one word of a line, and is no comment and no vector's number.
func word(name string) string {
	if isNumberLabel(name) {
		return names.Visible(name, "", ":")
	}
	return names.Visible(name, "#*/`", "")
}

// cell spells a name so that no spreadsheet takes it for a formula, whichever separator it expects.
func cell(name string) string { return names.Visible(name, "=+-@'#", `,;"`) }

func spellAll(all []string, spell func(string) string) []string {
	spelt := make([]string, len(all))
	for i, name := range all {
		spelt[i] = spell(name)
	}
	return spelt
}
