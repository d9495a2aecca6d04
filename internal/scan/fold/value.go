// Package fold finds what is left of a design while some of its inputs are constant: which nets are
// constant too, and which only copy another. That is how a chip in test mode is told from its gates.
package fold

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// Value is a constant, or a net or its complement.
type Value int32

// The constants.
const (
	Zero Value = iota
	One
)

// Of returns the value that is a net.
func Of(net netlist.Net) Value { return Value(net+1) << 1 }

// Const returns a constant.
func Const(one bool) Value { return Zero.NotIf(one) }

// Net returns the net that v copies, or None.
func (v Value) Net() netlist.Net { return max(netlist.Net(v>>1)-1, netlist.None) }

// IsConst reports whether v is Zero or One.
func (v Value) IsConst() bool { return v == Zero || v == One }

// Inverted reports whether v is the complement of its net, or is One.
func (v Value) Inverted() bool { return v&1 != 0 }

// NotIf returns v or its complement.
func (v Value) NotIf(invert bool) Value {
	if invert {
		return v ^ 1
	}
	return v
}

// Gate returns the value of a gate, if that is a constant or one of its pins. Like a simulator with an
// unknown value, it does not see that a net and its complement on two pins may cancel.
func Gate(kind netlist.Kind, cover *netlist.Cover, pins []Value) (v Value, ok bool) {
	switch kind {
	case netlist.Const0, netlist.Const1:
		return Const(kind == netlist.Const1), true
	case netlist.Sum:
		v, ok = sum(cover.Rows, pins)
		return v.NotIf(cover.OffSet), ok
	case netlist.Xor, netlist.Xnor:
		v, ok = parity(pins)
	case netlist.Or, netlist.Nor:
		v, ok = junction(pins, One)
	default:
		v, ok = junction(pins, Zero)
	}
	return v.NotIf(kind == netlist.Not || kind == netlist.Nand || kind == netlist.Nor || kind == netlist.Xnor), ok
}

// junction folds an AND or an OR, which one constant decides.
func junction(pins []Value, deciding Value) (Value, bool) {
	if slices.Contains(pins, deciding) {
		return deciding, true
	}
	v := deciding ^ 1
	for _, pin := range pins {
		switch {
		case pin.IsConst():
		case v.IsConst():
			v = pin
		case v != pin:
			return Zero, false
		}
	}
	return v, true
}

func parity(pins []Value) (v Value, ok bool) {
	for _, pin := range pins {
		if !pin.IsConst() && !v.IsConst() {
			return Zero, false
		}
		v ^= pin
	}
	return v, true
}

// sum folds a cover. It is one literal if a row is just that, and every other row that can hold has it too.
func sum(rows []string, pins []Value) (Value, bool) {
	lone, live := Zero, false
	for _, row := range rows {
		v, ok := product(row, pins)
		if ok && v == One {
			return One, true
		}
		if ok && v != Zero {
			lone = v
		}
		live = live || !ok || v != Zero
	}
	if lone == Zero {
		return Zero, !live
	}
	for _, row := range rows {
		if !hasLiteral(row, pins, Zero) && !hasLiteral(row, pins, lone) {
			return Zero, false
		}
	}
	return lone, true
}

func product(row string, pins []Value) (Value, bool) {
	v, ok := One, true
	for i, pin := range pins {
		switch literal := pin.NotIf(row[i] == '0'); {
		case row[i] == '-' || literal == One:
		case literal == Zero:
			return Zero, true
		case v == One:
			v = literal
		default:
			ok = ok && v == literal
		}
	}
	return v, ok
}

func hasLiteral(row string, pins []Value, literal Value) bool {
	for i, pin := range pins {
		if row[i] != '-' && pin.NotIf(row[i] == '0') == literal {
			return true
		}
	}
	return false
}

// mostTied bounds the pins whose levels are tried in every combination.
const mostTied = 8

// Tie is a pin of a gate, and a level for it.
type Tie struct {
	Pin int
	One bool
}

// Open finds levels for some of a gate's pins under which it copies the pin through, or inverts it.
// pins has the values of all, and those that are constant need no level.
func Open(kind netlist.Kind, cover *netlist.Cover, pins []Value, through int, mayTie func(pin int) bool) (ties []Tie, inverted, ok bool) {
	tried := make([]Value, len(pins))
	for i, pin := range pins {
		tried[i] = Of(netlist.Net(i))
		switch {
		case i == through:
		case pin.IsConst():
			tried[i] = pin
		case mayTie(i):
			ties = append(ties, Tie{Pin: i})
		}
	}
	for levels := 0; len(ties) <= mostTied && levels < 1<<len(ties); levels++ {
		for i := range ties {
			ties[i].One = levels>>i&1 != 0
			tried[ties[i].Pin] = Const(ties[i].One)
		}
		v, folds := Gate(kind, cover, tried)
		if folds && v.Net() == netlist.Net(through) {
			return fewestTies(kind, cover, tried, ties, v), v.Inverted(), true
		}
	}
	return nil, false, false
}

// fewestTies drops the ties without which a gate still has a value.
func fewestTies(kind netlist.Kind, cover *netlist.Cover, pins []Value, ties []Tie, want Value) []Tie {
	return slices.DeleteFunc(ties, func(t Tie) bool {
		pins[t.Pin] = Of(netlist.Net(t.Pin))
		v, folds := Gate(kind, cover, pins)
		if folds && v == want {
			return true
		}
		pins[t.Pin] = Const(t.One)
		return false
	})
}
