package tester

import (
	"fmt"
	"slices"
	"strings"
)

// bitsWhere returns a Verilog number whose bit i says whether values[i] is one of the letters.
func bitsWhere(values string, letters ...byte) string {
	if values == "" {
		return "0" // With no size, it fits any register.
	}
	var isOne [256]byte
	for _, letter := range letters {
		isOne[letter] = 1
	}
	var parts []string
	for chunk := range slices.Chunk([]byte(values), 4*tokenLimit) {
		digits := make([]byte, (len(chunk)+3)/4)
		for i, value := range chunk {
			digits[len(digits)-1-i/4] |= isOne[value] << (i % 4)
		}
		for i, digit := range digits {
			digits[i] = "0123456789abcdef"[digit]
		}
		parts = append(parts, fmt.Sprintf("%d'h%s", len(chunk), digits))
	}
	slices.Reverse(parts)
	return concatenation(parts)
}

// stringLiteral quotes text that needs no escapes.
func stringLiteral(text string) string {
	if text == "" {
		return `""`
	}
	var parts []string
	for chunk := range slices.Chunk([]byte(text), tokenLimit) {
		parts = append(parts, `"`+string(chunk)+`"`)
	}
	return concatenation(parts)
}

func concatenation(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	return "{" + strings.Join(parts, ",\n      ") + "}"
}
