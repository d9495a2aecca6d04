package verilog

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// The methods here record what only writing the design again needs, so they do nothing unless it is kept.

func (e *elaborator) attributeText() string { return e.spellAttributes(e.attributes) }

func (e *elaborator) spellAttributes(lists []string) (text string) {
	for i := 0; i < len(lists) && e.d.Keep; i++ {
		text += "(*" + lists[i] + "*) "
	}
	return text
}

// keepPortAttributes records those of a port that the header declares.
func (e *elaborator) keepPortAttributes(name string, lists []string) {
	if len(lists) == 0 {
		return
	}
	if s, _ := e.signals.Get(name); s.kept > 0 {
		e.m.Signals[s.kept-1].Attributes = e.spellAttributes(lists)
	}
}

// keepSignal records a declaration, which may add to an earlier one of the same signal.
func (e *elaborator) keepSignal(name string, s *signal, supply design.Net) {
	if !e.d.Keep || e.sketch {
		return
	}
	if s.kept == 0 {
		port := s.span.port(name)
		for i := range s.span.width() {
			port.Bits = append(port.Bits, s.first+design.Net(i))
		}
		e.m.Signals = append(e.m.Signals, design.Signal{Port: port})
		s.kept = int32(len(e.m.Signals))
	}
	kept := &e.m.Signals[s.kept-1]
	kept.Signed, kept.Attributes = s.signed, cmp.Or(kept.Attributes, e.attributeText())
	if supply != netlist.None {
		kept.Type = "supply" + strconv.Itoa(int(design.Zero-supply))
	}
}

// keepPrimitive records one copy of a gate, or one output of a buffer that has several.
func (e *elaborator) keepPrimitive(out design.Net, name string, array indexes, index int) {
	if !e.d.Keep || name == "" && len(e.attributes) == 0 {
		return
	}
	if e.m.Primitives == nil {
		e.m.Primitives = map[design.Net]design.Primitive{}
	}
	e.m.Primitives[out] = design.Primitive{Name: array.port(name).BitName(index), Attributes: e.attributeText()}
}

// literalText returns a string or a real number as it is written, since its bits would not say the same.
func (e *elaborator) literalText(x *expr) string {
	last := x.nodes[len(x.nodes)-1]
	sign, value := "", x.nodes[0]
	if len(x.nodes) == 2 && last.form == formUnary {
		sign = last.token.Value
	} else if len(x.nodes) > 1 {
		return ""
	}
	if p := e.params[nameOf(value.token)]; value.form == formName && p != nil && sign == "" {
		return p.text
	}
	if value.token.Type == syntax.String || value.token.Type == syntax.Number && value.token.Value[0] != '\'' && strings.ContainsAny(value.token.Value, ".eE") {
		return sign + value.token.Value
	}
	return ""
}

// paramOf spells a value. One that is no whole number has no bits.
func paramOf(name string, v vector, text string, whole bool) design.Param {
	p := design.Param{Name: name, Text: text}
	if whole {
		digits := make([]byte, v.width)
		for i := range digits {
			digits[v.width-1-i] = "01z"[design.Zero-v.bit(i)]
		}
		p.Bits, p.Signed = string(digits), v.signed
	}
	return p
}
