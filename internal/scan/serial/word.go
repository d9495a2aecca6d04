package serial

import "github.com/faultline-eda/faultline/netlist"

const all = ^uint64(0)

// Word is the lanes in which a net is surely 0, and those in which it is surely 1. The zero value is unknown.
type Word struct{ Zero, One uint64 }

// Against returns the lanes in which w surely differs from a level, and those in which it is unknown.
func (w Word) Against(one bool) (wrong, unknown uint64) {
	return w.notIf(one).One, ^(w.Zero | w.One)
}

func level(one bool) Word { return Word{Zero: all}.notIf(one) }

func (w Word) notIf(invert bool) Word {
	if invert {
		return Word{w.One, w.Zero}
	}
	return w
}

func (w Word) and(other Word) Word { return Word{w.Zero | other.Zero, w.One & other.One} }

func (w Word) or(other Word) Word { return Word{w.Zero & other.Zero, w.One | other.One} }

// either is known where two words agree.
func (w Word) either(other Word) Word { return Word{w.Zero & other.Zero, w.One & other.One} }

func (w Word) where(known uint64) Word { return Word{w.Zero & known, w.One & known} }

func choose(selector, low, high Word) Word {
	agreed, low, high := low.either(high), low.where(selector.Zero), high.where(selector.One)
	return Word{agreed.Zero | low.Zero | high.Zero, agreed.One | low.One | high.One}
}

func gate(kind netlist.Kind, cover *netlist.Cover, pins []Word) Word {
	if kind == netlist.Sum {
		return sum(cover, pins)
	}
	isOr, isXor := kind == netlist.Or || kind == netlist.Nor, kind == netlist.Xor || kind == netlist.Xnor
	value := level(!isOr && !isXor)
	for _, pin := range pins {
		switch {
		case isOr:
			value = value.or(pin)
		case isXor:
			value = choose(pin, value, value.notIf(true))
		default:
			value = value.and(pin)
		}
	}
	return value.notIf(kind == netlist.Const0 || kind == netlist.Not || kind == netlist.Nand || kind == netlist.Nor || kind == netlist.Xnor)
}

func sum(cover *netlist.Cover, pins []Word) Word {
	value := level(false)
	for _, row := range cover.Rows {
		product := level(true)
		for i, pin := range pins {
			if row[i] != '-' {
				product = product.and(pin.notIf(row[i] == '0'))
			}
		}
		value = value.or(product)
	}
	return value.notIf(cover.OffSet)
}
