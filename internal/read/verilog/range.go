package verilog

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// indexes is the range of a net or parameter.
type indexes struct {
	left, right int32
	bus         bool
}

func (s indexes) width() int { return max(s.offset(int(s.left)), 0) + 1 }

// offset returns how far an index is from the least significant bit.
func (s indexes) offset(index int) int {
	if s.left < s.right {
		return int(s.right) - index
	}
	return index - int(s.right)
}

func (s indexes) port(name string) netlist.Port {
	return netlist.Port{Name: name, Bus: s.bus, MSB: int(s.left), LSB: int(s.right)}
}

// rangeOf works out declared bounds, which may be nil.
func (e *elaborator) rangeOf(b *bounds, at lexer.Position) (indexes, *netlist.Error) {
	if b == nil {
		return indexes{}, nil
	}
	left, err := e.integer(&b.Left)
	if err != nil {
		return indexes{}, err
	}
	right, err := e.integer(&b.Right)
	s := indexes{int32(left), int32(right), true}
	if err == nil && s.width() > design.MaxWidth {
		err = tooWide(at, "this range")
	}
	return s, err
}
