package verilog

import (
	"math/big"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// widestArithmetic bounds the time that a power or a quotient takes.
const widestArithmetic = 1024

// arithmetic works out the operator at index i, which is read only if its operands are constant.
func (e *elaborator) arithmetic(i int, aBits, bBits []design.Net) ([]design.Net, *netlist.Error) {
	t, last := &e.terms[i], &e.terms[i-1]
	op, signed := t.token.Value, last.finalSigned
	if op == "**" {
		signed = t.finalSigned
	}
	a, b := numberOf(aBits, signed && t.form != formCall), numberOf(bBits, last.finalSigned)
	switch {
	case a == nil || b == nil:
		return nil, e.behavioural(t.token.Pos, "the operator "+op+" on nets")
	case max(len(aBits), len(bBits)) > widestArithmetic:
		return nil, netlist.Limitf(syntax.At(t.token.Pos), "arithmetic is limited to constants of %d bits", widestArithmetic).WithHint("write out the result")
	case t.vague || b.Sign() == 0 && (op == "/" || op == "%") || op == "**" && b.Sign() < 0:
		return nil, syntax.Errorf(t.token.Pos, "this %s has no whole value", op).WithHint("check its operands for x, a divisor of 0 or a power below 0")
	}
	switch op {
	case "+":
		a.Add(a, b)
	case "-":
		a.Sub(a, b)
	case "*":
		a.Mul(a, b)
	case "/":
		a.Quo(a, b)
	case "%":
		a.Rem(a, b)
	case "**":
		a.Exp(a.And(a, design.Ones(t.finalWidth)), b, new(big.Int).Lsh(big.NewInt(1), uint(t.finalWidth)))
	case "$clog2":
		if a.Sign() > 0 {
			a.SetInt64(int64(a.Sub(a, big.NewInt(1)).BitLen()))
		}
	default:
		order := a.Cmp(b)
		return []design.Net{bitOf(order < 0 && op[0] == '<' || order > 0 && op[0] == '>' || order == 0 && len(op) == 2)}, nil
	}
	return appendBits(nil, a, t.finalWidth), nil
}
