package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // So that it reads as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // So that it reads as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// Orders for a shuffle of four parts.
const neighbours, halves = U8(0xb1), U8(0x4e)

// widener emits the stages within a vector of 16-bit lanes.
type widener struct {
	load   func(bytes Mem) reg.VecVirtual
	stages []func(reg.VecVirtual) reg.VecVirtual
	split  func(reg.VecVirtual) (low, high reg.VecVirtual) // Into 32-bit lanes.
}

// The length of the transforms that widen does. Their sums still fit 16 bits.
const widenRun = 256

// widen transforms each run of bytes in 16-bit lanes, and stores it in 32-bit lanes. It reads all of a run before it writes any.
func (s isa) widen() {
	TEXT("widen"+s.name, NOSPLIT, "func(values *int32, sums *int8, count int)")
	Pragma("noescape")
	values, sums := Mem{Base: param("values")}, Mem{Base: param("sums")}
	width, prepare := s.bytes/2, widener512
	if s.bytes == avx2.bytes {
		prepare = widener256
	}
	w := prepare()
	eight := func(first int) []reg.VecVirtual {
		v := make([]reg.VecVirtual, 8)
		for i := range v {
			v[i] = w.load(sums.Offset((first + i) * width))
		}
		for _, stage := range w.stages {
			for i := range v {
				v[i] = stage(v[i])
			}
		}
		s.butterflies(int16s, v)
		return v
	}
	store := func(i int, v reg.VecVirtual) {
		const line, ahead = 64, 8192 // So that memory is fetched while the passes in between run.
		for at := 0; at < 2*s.bytes; at += line {
			PREFETCHT1(values.Offset(2*i*s.bytes + at + ahead))
		}
		low, high := w.split(v)
		s.move(low, values.Offset(2*i*s.bytes))
		s.move(high, values.Offset((2*i+1)*s.bytes))
	}
	loop(param("count"), widenRun, func() {
		if 8*width == widenRun {
			for i, v := range eight(0) {
				store(i, v)
			}
		} else { // The registers hold only half a run.
			held := AllocLocal(8 * s.bytes)
			for i, v := range eight(0) {
				s.move(v, held.Offset(i*s.bytes))
			}
			for i, v := range eight(8) {
				pair := []reg.VecVirtual{s.load(held.Offset(i * s.bytes)), v}
				s.butterflies(int16s, pair)
				store(i, pair[0])
				store(i+8, pair[1])
			}
		}
		advance(widenRun, sums.Base)
		advance(4*widenRun, values.Base)
	})
}

func widener512() (w widener) {
	w.load = func(bytes Mem) reg.VecVirtual {
		v := ZMM()
		VPMOVSXBW(bytes, v)
		return v
	}
	for _, stage := range []struct {
		upper    uint32 // The lanes that get a difference.
		exchange func(v, partner Op)
	}{
		{0xaaaaaaaa, func(v, partner Op) { VPROLD(U8(16), v, partner) }},
		{0xcccccccc, func(v, partner Op) { VPSHUFD(neighbours, v, partner) }},
		{0xf0f0f0f0, func(v, partner Op) { VPSHUFD(halves, v, partner) }},
		{0xff00ff00, func(v, partner Op) { VPERMQ(halves, v, partner) }},
		{0xffff0000, func(v, partner Op) { VSHUFI64X2(halves, v, v, partner) }},
	} {
		k, scratch := K(), GP32()
		MOVL(U32(stage.upper), scratch)
		KMOVD(scratch, k)
		w.stages = append(w.stages, func(v reg.VecVirtual) reg.VecVirtual {
			partner, result := ZMM(), ZMM()
			stage.exchange(v, partner)
			VPADDW(v, partner, result)
			VPSUBW(v, partner, k, result)
			return result
		})
	}
	w.split = func(v reg.VecVirtual) (low, high reg.VecVirtual) {
		low, high = ZMM(), ZMM()
		VEXTRACTI64X4(U8(1), v, high.AsY())
		VPMOVSXWD(v.AsY(), low)
		VPMOVSXWD(high.AsY(), high)
		return low, high
	}
	return w
}

// widener256 has each widening do a stage too, as a multiply-add of neighbours, and so never crosses the
// halves of a vector. Of the 16 points, it first pairs those that are 4 apart, and last those that are 8 apart.
func widener256() (w widener) {
	signs := func(name string, laneBytes int, negative func(i int) bool) Mem {
		return table(name, func(i int) byte {
			switch {
			case negative(i):
				return 0xff
			case i%laneBytes == 0:
				return 1
			}
			return 0
		})
	}
	never := func(int) bool { return false }
	order := avx2.load(table("pairOrder", func(i int) byte { return byte(i%4*4 + i%16/4) }))
	byteSigns := avx2.load(signs("byteSigns", 1, func(i int) bool { return i >= 16 && i%2 == 1 }))
	ones := avx2.load(signs("byteOnes", 1, never))
	w.load = func(bytes Mem) reg.VecVirtual {
		v := YMM()
		VBROADCASTI128(bytes, v)
		VPSHUFB(order, v, v)
		VPSIGNB(byteSigns, v, v)
		VPMADDUBSW(v, ones, v)
		return v
	}
	for stage, exchange := range []U8{neighbours, halves} {
		laneSigns := avx2.load(signs(fmt.Sprint("laneSigns", stage), 2, func(i int) bool { return i/4>>stage&1 == 1 }))
		w.stages = append(w.stages, func(v reg.VecVirtual) reg.VecVirtual {
			partner := YMM()
			VPSHUFD(exchange, v, partner)
			VPSIGNW(laneSigns, v, v)
			VPADDW(partner, v, v)
			return v
		})
	}
	sum, difference := signs("pairSum", 2, never), signs("pairDifference", 2, func(i int) bool { return i&2 != 0 })
	w.split = func(v reg.VecVirtual) (low, high reg.VecVirtual) {
		low, high = YMM(), YMM()
		VPMADDWD(sum, v, low)
		VPMADDWD(difference, v, high)
		return low, high
	}
	return w
}
