package main

import (
	"fmt"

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
	s.bytes8()
	s.widen()
	for _, radix := range []int{2, 4, 8} {
		s.pass(radix)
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
func (s isa) pass(radix int) {
	TEXT(fmt.Sprint("words", radix, s.name), NOSPLIT, "func(values *int32, stride int)")
	Pragma("noescape")
	at, pointers := rows(param("values"), param("stride"), radix)
	loop(param("stride"), s.bytes, func() {
		for i, v := range s.transformed(at) {
			s.move(v, at[i])
		}
		advance(s.bytes, pointers...)
	})
}

// bytes8 looks up the two nibbles of each byte in eight rows of stride bytes, adds them, and transforms across the rows.
func (s isa) bytes8() {
	TEXT("bytes8"+s.name, NOSPLIT, "func(sums, index *int8, stride int, nibbles *[2][16]int8)")
	Pragma("noescape")
	to, toPointers := rows(param("sums"), param("stride"), 8)
	from, fromPointers := rows(param("index"), param("stride"), 8)
	nibbles, ofLow, ofHigh, mask := Mem{Base: param("nibbles")}, s.vec(), s.vec(), s.vec()
	s.repeat16(nibbles, ofLow)
	s.repeat16(nibbles.Offset(16), ofHigh)
	s.repeat16(table("nibbleMask"+s.name, func(int) byte { return 0x0f }), mask)
	loop(param("stride"), s.bytes, func() {
		v := make([]reg.VecVirtual, len(from))
		for i := range v {
			low, high := s.load(from[i]), s.vec()
			VPSRLW(U8(4), low, high)
			s.and(mask, low, low)
			s.and(mask, high, high)
			VPSHUFB(low, ofLow, low)
			VPSHUFB(high, ofHigh, high)
			VPADDB(high, low, low)
			v[i] = low
		}
		s.butterflies(int8s, v)
		for i := range v {
			s.move(v[i], to[i])
		}
		advance(s.bytes, append(toPointers, fromPointers...)...)
	})
}

// stream is the pass across eight rows of words, with aligned stores that bypass the caches.
func (s isa) stream() {
	TEXT("stream"+s.name, NOSPLIT, "func(values, from *int32, stride int)")
	Pragma("noescape")
	to, toPointers := rows(param("values"), param("stride"), 8)
	from, fromPointers := rows(param("from"), param("stride"), 8)
	// The stores that fill a cache line must follow each other, or it may go to memory in parts.
	const line = 64
	var held Mem
	if s.bytes < line {
		held = AllocLocal(len(to) * s.bytes)
	}
	loop(param("stride"), line, func() {
		if s.bytes < line {
			for i, v := range s.transformed(from) {
				s.move(v, held.Offset(i*s.bytes))
			}
			advance(s.bytes, fromPointers...)
		}
		for i, v := range s.transformed(from) {
			if s.bytes < line {
				VMOVNTDQ(s.load(held.Offset(i*s.bytes)), to[i])
			}
			VMOVNTDQ(v, to[i].Offset(line-s.bytes))
		}
		advance(s.bytes, fromPointers...)
		advance(line, toPointers...)
	}, SFENCE)
}

func (s isa) transformed(at []Mem) []reg.VecVirtual {
	v := make([]reg.VecVirtual, len(at))
	for i := range v {
		v[i] = s.load(at[i])
	}
	s.butterflies(int32s, v)
	return v
}

// spread adds up eight rows of stride bytes of bits, each times its weight, with a byte for each sum.
func (s isa) spread() {
	TEXT("spread"+s.name, NOSPLIT, "func(index *int8, table *uint64, stride int, weights *[8]int8)")
	Pragma("noescape")
	index, weightsAt := param("index"), Mem{Base: param("weights")}
	at, pointers := rows(param("table"), param("stride"), 8)
	var weights [8]reg.VecVirtual
	for i := range weights {
		weights[i] = s.vec()
		VPBROADCASTB(weightsAt.Offset(i), weights[i])
	}
	addRow := func(row int, sum reg.VecVirtual) {
		k := K()
		KMOVQ(at[row], k)
		VPADDB(weights[row], sum, k, sum)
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
			VPAND(weights[row], v, v)
			VPADDB(v, sum, sum)
		}
	}
	loop(param("stride"), s.bytes/8, func() {
		sum := s.vec()
		s.xor(sum, sum, sum)
		for row := range at {
			addRow(row, sum)
		}
		s.move(sum, Mem{Base: index})
		advance(s.bytes, index)
		advance(s.bytes/8, pointers...)
	})
}
