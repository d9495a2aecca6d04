package twolevel

import "bytes"

// Literal is twice an input, plus 1 for its complement.
type Literal int32

// NewLiteral returns an input or its complement.
func NewLiteral(input int, negative bool) Literal {
	if negative {
		return Literal(2*input + 1)
	}
	return Literal(2 * input)
}

// Input returns the index of the literal's input.
func (l Literal) Input() int { return int(l >> 1) }

// Negative reports whether the input is complemented.
func (l Literal) Negative() bool { return l&1 != 0 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Row spells a cube as a PLA does, with '0', '1' or '-' for each input.
func Row(cube []Literal, inputs int) string {
	row := bytes.Repeat([]byte{'-'}, inputs)
	for _, l := range cube {
		row[l.Input()] = "10"[l&1]
	}
	return string(row)
}
