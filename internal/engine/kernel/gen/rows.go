package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // So that it reads as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // So that it reads as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// eachVector runs body once for each vector of a row. body gets the place of that vector in any row.
func eachVector(body func(in func(row reg.Register) Mem)) {
	words, at := param("words"), GP64()
	XORQ(at, at)
	Label("next")
	body(func(row reg.Register) Mem { return Mem{Base: row, Index: at, Scale: 8} })
	ADDQ(U8(uint8(avx2.bytes/8)), at)
	CMPQ(at, words)
	JB(LabelRef("next"))
}

func broadcast(name string) reg.VecVirtual {
	v := YMM()
	VMOVQ(param(name), v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

func rowMux() {
	TEXT("muxAVX2", NOSPLIT, "func(out, sel, high, low *uint64, highMask, lowMask uint64, words int)")
	Pragma("noescape")
	out, sel, high, low := param("out"), param("sel"), param("high"), param("low")
	highMask, lowMask := broadcast("highMask"), broadcast("lowMask")
	eachVector(func(in func(reg.Register) Mem) {
		v, rest := YMM(), YMM()
		VPXOR(in(high), highMask, v)
		VPXOR(in(low), lowMask, rest)
		VPXOR(rest, v, v)
		VPAND(in(sel), v, v)
		VPXOR(rest, v, v)
		VMOVDQU(v, in(out))
	})
	VZEROUPPER()
	RET()
}

func rowValues() {
	TEXT("valuesAVX2", NOSPLIT, "func(where, value *uint64, words int) uint64")
	Pragma("noescape")
	where, value := param("where"), param("value")
	zeros, ones := YMM(), YMM()
	VPXOR(zeros, zeros, zeros)
	VPXOR(ones, ones, ones)
	eachVector(func(in func(reg.Register) Mem) {
		mask, both := avx2.load(in(where)), YMM()
		VPAND(in(value), mask, both)
		VPXOR(both, mask, mask)
		VPOR(both, ones, ones)
		VPOR(mask, zeros, zeros)
	})
	found, one := GP64(), GP64()
	XORQ(found, found)
	XORQ(one, one)
	VPTEST(zeros, zeros)
	SETNE(found.As8())
	VPTEST(ones, ones)
	SETNE(one.As8())
	LEAQ(Mem{Base: found, Index: one, Scale: 2}, found)
	Store(found, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
