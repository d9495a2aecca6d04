package netlist

import (
	"slices"
	"strconv"
	"strings"
)

// Kind is the function of a gate. And, Or, Xor and their complements take one or more pins.
type Kind uint8

// The kinds of gate.
const (
	Input Kind = iota
	Const0
	Const1
	Buf
	Not
	And
	Nand
	Or
	Nor
	Xor
	Xnor
	Sum // Any other function, given by a [Cover].
)

var kindNames = [...]string{"input", "const0", "const1", "buf", "not", "and", "nand", "or", "nor", "xor", "xnor", "sum"}

// String returns the kind in lower case, which for Buf to Xnor is the Verilog primitive.
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "kind(" + strconv.Itoa(int(k)) + ")"
}

func (k Kind) takes(pins int) bool {
	switch k {
	case Const0, Const1:
		return pins == 0
	case Buf, Not:
		return pins == 1
	}
	return k >= And && k <= Xnor && pins > 0
}

// Cover is a sum of products over the pins of a gate, as in a BLIF .names.
type Cover struct {
	Rows   []string // One character a pin: '1' for the pin, '0' for its complement, '-' for neither.
	OffSet bool     // Whether the gate is 0, not 1, exactly where some row holds.
}

func (c *Cover) fits(pins int) bool {
	for _, row := range c.Rows {
		for i := range len(row) {
			if !isColumn[row[i]] {
				return false
			}
		}
		if len(row) != pins {
			return false
		}
	}
	return true
}

var isColumn = [256]bool{'0': true, '1': true, '-': true}

// kind recognises the covers that spell a primitive, so that a gate is the same in every format.
func (c *Cover) kind(pins int) Kind {
	on, off := c.primitive(pins)
	if c.OffSet {
		return off
	}
	return on
}

func (c *Cover) primitive(pins int) (on, off Kind) {
	switch {
	case pins == 0 && len(c.Rows) == 0:
		return Const0, Const1
	case pins == 0:
		return Const1, Const0
	case pins == 1 && c.isProduct("1"):
		return Buf, Not
	case pins == 1 && c.isProduct("0"):
		return Not, Buf
	case c.isProduct("1"):
		return And, Nand
	case c.isProduct("0"):
		return Nor, Or
	case c.isSum('1', pins):
		return Or, Nor
	case c.isSum('0', pins):
		return Nand, And
	case c.isParity(1, pins):
		return Xor, Xnor
	case c.isParity(0, pins):
		return Xnor, Xor
	}
	return Sum, Sum
}

func (c *Cover) isProduct(literal string) bool {
	return len(c.Rows) == 1 && strings.Trim(c.Rows[0], literal) == ""
}

func (c *Cover) isSum(literal byte, pins int) bool {
	if len(c.Rows) != pins {
		return false
	}
	seen := make([]bool, pins)
	for _, row := range c.Rows {
		pin := strings.IndexByte(row, literal)
		if pin < 0 || seen[pin] || strings.Count(row, "-") != pins-1 {
			return false
		}
		seen[pin] = true
	}
	return true
}

func (c *Cover) isParity(parity, pins int) bool {
	if pins > 16 || len(c.Rows) != 1<<(pins-1) {
		return false
	}
	for _, row := range c.Rows {
		if strings.Contains(row, "-") || strings.Count(row, "1")%2 != parity {
			return false
		}
	}
	return len(slices.Compact(slices.Sorted(slices.Values(c.Rows)))) == len(c.Rows)
}
