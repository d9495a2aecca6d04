package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // So that it reads as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // So that it reads as assembly.
	"github.com/mmcloughlin/avo/reg"
)

const blockBytes = 512

// The layout of kernel.Op.
const (
	opX, opY, opZ, opOut, opYMask = 0, 4, 8, 12, 16
	opBytes                       = 20
)

// operands are the blocks that an op reads, and the mask for y.
type operands struct {
	x, y, z Mem
	yMask   reg.VecVirtual
}

func (s isa) run() {
	TEXT("run"+s.name, NOSPLIT, "func(ops *byte, n int, memory, counts *uint64)")
	Pragma("noescape")
	op := Mem{Base: param("ops")}
	memory, counter := param("memory"), Mem{Base: param("counts")}
	left := param("n")
	count := s.count512
	if s.bytes == avx2.bytes {
		count = s.counter256()
	}
	block := func(field int) Mem {
		at := GP64()
		MOVL(op.Offset(field), at.As32())
		LEAQ(Mem{Base: memory, Index: at, Scale: 8}, at)
		return Mem{Base: at}
	}

	Label("next")
	in := operands{block(opX), block(opY), block(opZ), s.vec()}
	VPBROADCASTD(op.Offset(opYMask), in.yMask)
	kind := GP32()
	MOVL(op.Offset(opOut), kind)
	INCL(kind)
	CMPL(kind, U8(1))
	JBE(LabelRef("count"))
	s.mux(in, block(opOut))
	ADDQ(U8(opBytes), op.Base)
	DECQ(left)
	JNZ(LabelRef("next"))
	JMP(LabelRef("done"))

	Label("count")
	xMask := s.vec()
	VPBROADCASTD(op.Offset(opOut), xMask)
	ADDQ(sumLanes(count(in, xMask)), counter)
	ADDQ(U8(8), counter.Base)
	ADDQ(U8(opBytes), op.Base)
	DECQ(left)
	JNZ(LabelRef("next"))

	Label("done")
	VZEROUPPER()
	RET()
}

func (s isa) mux(in operands, out Mem) {
	for at := 0; at < blockBytes; at += s.bytes {
		v := s.vec()
		s.xor(in.y.Offset(at), in.yMask, v)
		low := s.load(in.z.Offset(at))
		if s.bytes == avx512.bytes {
			VPTERNLOGQ(U8(0xe4), in.x.Offset(at), low, v) // x ? v : low
		} else {
			VPXOR(low, v, v)
			VPAND(in.x.Offset(at), v, v)
			VPXOR(low, v, v)
		}
		s.move(v, out.Offset(at))
	}
}

// count512 returns four lanes whose sum is what a count adds to its counter.
func (s isa) count512(in operands, xMask reg.VecVirtual) reg.Register {
	var all, high reg.VecVirtual
	for at := 0; at < blockBytes; at += s.bytes {
		both, withZ := ZMM(), ZMM()
		VPXORQ(in.x.Offset(at), xMask, both)
		VPTERNLOGQ(U8(0x60), in.y.Offset(at), in.yMask, both) // both & (yMask ^ y)
		VPANDQ(in.z.Offset(at), both, withZ)
		VPOPCNTQ(both, both)
		VPOPCNTQ(withZ, withZ)
		if at == 0 {
			all, high = both, withZ
			continue
		}
		VPADDQ(both, all, all)
		VPADDQ(withZ, high, high)
	}
	VPSLLQ(U8(32), high, high)
	VPADDQ(high, all, all)
	half := YMM()
	VEXTRACTI64X4(U8(1), all, half)
	VPADDQ(all.AsY(), half, half)
	return half
}

// counter256 loads the constants for a popcount by nibble look-up, and returns the twin of count512.
func (s isa) counter256() func(operands, reg.VecVirtual) reg.Register {
	ones := s.load(table("nibbleOnes", func(i int) byte { return byte(bits.OnesCount(uint(i % 16))) }))
	nibble := s.load(table("lowNibble", func(int) byte { return 0x0f }))
	add := func(v, total reg.VecVirtual) {
		low, high := YMM(), YMM()
		VPSRLW(U8(4), v, high)
		VPAND(nibble, v, low)
		VPAND(nibble, high, high)
		VPSHUFB(low, ones, low)
		VPSHUFB(high, ones, high)
		VPADDB(low, total, total)
		VPADDB(high, total, total)
	}
	return func(in operands, xMask reg.VecVirtual) reg.Register {
		all, high, zero := YMM(), YMM(), YMM() // A byte gathers at most 8 × 16 ones.
		VPXOR(all, all, all)
		VPXOR(high, high, high)
		for at := 0; at < blockBytes; at += s.bytes {
			both, y := YMM(), YMM()
			VPXOR(in.x.Offset(at), xMask, both)
			VPXOR(in.y.Offset(at), in.yMask, y)
			VPAND(y, both, both)
			add(both, all)
			VPAND(in.z.Offset(at), both, both)
			add(both, high)
		}
		VPXOR(zero, zero, zero)
		VPSADBW(zero, all, all)
		VPSADBW(zero, high, high)
		VPSLLQ(U8(32), high, high)
		VPADDQ(high, all, all)
		return all
	}
}

func sumLanes(four reg.Register) reg.Register {
	two, one, sum := XMM(), XMM(), GP64()
	VEXTRACTI128(U8(1), four, two)
	VPADDQ(four.(reg.VecVirtual).AsX(), two, two)
	VPSRLDQ(U8(8), two, one)
	VPADDQ(two, one, one)
	VMOVQ(one, sum)
	return sum
}
