package main

import (
	"fmt"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // So that it reads as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // So that it reads as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// lanes is the arithmetic of one integer width.
type lanes struct{ add, sub func(...Op) }

var (
	int8s  = lanes{VPADDB, VPSUBB}
	int16s = lanes{VPADDW, VPSUBW}
	int32s = lanes{VPADDD, VPSUBD}
)

func (s isa) walsh() {
	s.spread()
	s.pass("bytes8", "int8", int8s, 8)
	s.widen()
	for _, radix := range []int{2, 4, 8} {
		s.pass(fmt.Sprint("words", radix), "int32", int32s, radix)
	}
	s.stream()
}

// butterflies transforms across the vectors, lane by lane.
func (s isa) butterflies(l lanes, v []reg.VecVirtual) {
	for h := 1; h < len(v); h *= 2 {
		for i := range v {
			if i&h == 0 {
				difference := s.vec()
				l.sub(v[i+h], v[i], difference)
				l.add(v[i+h], v[i], v[i])
				v[i+h] = difference
			}
		}
	}
}

// rows returns the addresses of up to eight rows that lie stride bytes apart, and the pointers to advance.
func rows(first, stride reg.Register, count int) (at []Mem, pointers []reg.Register) {
	triple, fifth := GP64(), GP64()
	LEAQ(Mem{Base: stride, Index: stride, Scale: 2}, triple)
	LEAQ(Mem{Base: first, Index: stride, Scale: 4}, fifth)
	for _, p := range []reg.Register{first, fifth}[:(count+3)/4] {
		pointers = append(pointers, p)
		at = append(at, Mem{Base: p}, Mem{Base: p, Index: stride, Scale: 1},
			Mem{Base: p, Index: stride, Scale: 2}, Mem{Base: p, Index: triple, Scale: 1})
	}
	return at[:count], pointers
}

// loop repeats body until left, which falls by step each time, is zero, and then returns.
func loop(left reg.Register, step int, body func(), after ...func()) {
	Label("loop")
	body()
	SUBQ(U32(step), left)
	JNZ(LabelRef("loop"))
	for _, emit := range after {
		emit()
	}
	VZEROUPPER()
	RET()
}

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		ADDQ(U32(bytes), p)
	}
}

// pass transforms, in place, across radix rows of stride bytes.
func (s isa) pass(name, element string, l lanes, radix int) {
	TEXT(name+s.name, NOSPLIT, "func(values *"+element+", stride int)")
	Pragma("noescape")
	at, pointers := rows(param("values"), param("stride"), radix)
	loop(param("stride"), s.bytes, func() {
		for i, v := range s.transformed(l, at) {
			s.move(v, at[i])
		}
		advance(s.bytes, pointers...)
	})
}

// stream is the pass across eight rows of words, with aligned stores that bypass the caches.
func (s isa) stream() {
	TEXT("stream"+s.name, NOSPLIT, "func(values, from *int32, stride int)")
	Pragma("noescape")
	to, toPointers := rows(param("values"), param("stride"), 8)
	from, fromPointers := rows(param("from"), param("stride"), 8)
	loop(param("stride"), s.bytes, func() {
		for i, v := range s.transformed(int32s, from) {
			VMOVNTDQ(v, to[i])
		}
		advance(s.bytes, append(toPointers, fromPointers...)...)
	}, SFENCE)
}

func (s isa) transformed(l lanes, at []Mem) []reg.VecVirtual {
	v := make([]reg.VecVirtual, len(at))
	for i := range v {
		v[i] = s.load(at[i])
	}
	s.butterflies(l, v)
	return v
}

// spread adds up eight rows of stride bytes of bits, each times its sign, with a byte for each sum.
func (s isa) spread() {
	TEXT("spread"+s.name, NOSPLIT, "func(sums *int8, table *uint64, stride int, signs *[8]int8)")
	Pragma("noescape")
	sums, signsAt := param("sums"), Mem{Base: param("signs")}
	at, pointers := rows(param("table"), param("stride"), 8)
	var signs [8]reg.VecVirtual
	for i := range signs {
		signs[i] = s.vec()
		VPBROADCASTB(signsAt.Offset(i), signs[i])
	}
	addRow := func(row int, sum reg.VecVirtual) {
		k := K()
		KMOVQ(at[row], k)
		VPADDB(signs[row], sum, k, sum)
	}
	if s.bytes == avx2.bytes {
		byteOf := s.load(table("byteOfLane", func(i int) byte { return byte(i / 8) }))
		bitOf := s.load(table("bitOfLane", func(i int) byte { return 1 << (i % 8) }))
		addRow = func(row int, sum reg.VecVirtual) {
			v := YMM()
			VPBROADCASTD(at[row], v)
			VPSHUFB(byteOf, v, v)
			VPAND(bitOf, v, v)
			VPCMPEQB(bitOf, v, v)
			VPAND(signs[row], v, v)
			VPADDB(v, sum, sum)
		}
	}
	loop(param("stride"), s.bytes/8, func() {
		sum := s.vec()
		s.xor(sum, sum, sum)
		for row := range at {
			addRow(row, sum)
		}
		s.move(sum, Mem{Base: sums})
		advance(s.bytes, sums)
		advance(s.bytes/8, pointers...)
	})
}

// widen transforms each run of bytes that fills eight vectors of 16-bit lanes, and stores it in 32-bit lanes.
// It reads all of a run before it writes any.
func (s isa) widen() {
	TEXT("widen"+s.name, NOSPLIT, "func(values *int32, sums *int8, count int)")
	Pragma("noescape")
	values, sums := Mem{Base: param("values")}, Mem{Base: param("sums")}
	width := s.bytes / 2
	stages := make([]func(reg.VecVirtual) reg.VecVirtual, bits.TrailingZeros(uint(width)))
	for stage := range stages {
		stages[stage] = s.stageInVector(stage)
	}
	loop(param("count"), 8*width, func() {
		v := make([]reg.VecVirtual, 8)
		for i := range v {
			v[i] = s.vec()
			VPMOVSXBW(sums.Offset(i*width), v[i])
		}
		for _, stage := range stages {
			for i := range v {
				v[i] = stage(v[i])
			}
		}
		s.butterflies(int16s, v)
		for i := range v {
			low, high := s.vec(), s.vec()
			if s.bytes == avx512.bytes {
				VEXTRACTI64X4(U8(1), v[i], high.AsY())
				VPMOVSXWD(v[i].AsY(), low)
				VPMOVSXWD(high.AsY(), high)
			} else {
				VEXTRACTI128(U8(1), v[i], high.AsX())
				VPMOVSXWD(v[i].AsX(), low)
				VPMOVSXWD(high.AsX(), high)
			}
			s.move(low, values.Offset(2*i*s.bytes))
			s.move(high, values.Offset((2*i+1)*s.bytes))
		}
		advance(8*width, sums.Base)
		advance(16*s.bytes, values.Base)
	})
}

// stageInVector loads the constants for the butterflies between 16-bit lanes 2^stage apart, and returns their emitter.
func (s isa) stageInVector(stage int) func(reg.VecVirtual) reg.VecVirtual {
	upper := func(lane int) bool { return lane>>stage&1 == 1 }
	if s.bytes == avx512.bytes {
		var lanes uint32
		for lane := range 32 {
			if upper(lane) {
				lanes |= 1 << lane
			}
		}
		k, scratch := K(), GP32()
		MOVL(U32(lanes), scratch)
		KMOVD(scratch, k)
		return func(v reg.VecVirtual) reg.VecVirtual {
			partner, result := s.partner(stage, v), ZMM()
			VPADDW(v, partner, result)
			VPSUBW(v, partner, k, result)
			return result
		}
	}
	signs := s.load(table(fmt.Sprint("laneSigns", stage), func(i int) byte {
		if upper(i / 2) {
			return 0xff
		}
		return 1
	}))
	return func(v reg.VecVirtual) reg.VecVirtual {
		partner := s.partner(stage, v)
		VPSIGNW(signs, v, v)
		VPADDW(partner, v, v)
		return v
	}
}

// partner returns v with the 16-bit lanes that are 2^stage apart exchanged.
func (s isa) partner(stage int, v reg.VecVirtual) reg.VecVirtual {
	const neighbours, halves = U8(0xb1), U8(0x4e)
	p := s.vec()
	switch wide := s.bytes == avx512.bytes; {
	case stage == 0 && wide:
		VPROLD(U8(16), v, p)
	case stage == 0:
		VPSHUFLW(neighbours, v, p)
		VPSHUFHW(neighbours, p, p)
	case stage == 1:
		VPSHUFD(neighbours, v, p)
	case stage == 2:
		VPSHUFD(halves, v, p)
	case stage == 3:
		VPERMQ(halves, v, p)
	default:
		VSHUFI64X2(halves, v, v, p)
	}
	return p
}
