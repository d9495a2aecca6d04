// Command gen writes the assembly of package kernel. Run it with "go generate ./internal/engine/kernel".
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // So that it reads as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // So that it reads as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// isa is what differs between the two vector instruction sets.
type isa struct {
	name  string
	bytes int
	vec   func() reg.VecVirtual
	xor   func(...Op)
	and   func(...Op)
	move  func(...Op)

	repeat16 func(...Op) // Fills a vector with 16 bytes from memory.
}

var (
	avx2 = isa{"AVX2", 32, YMM,
		func(o ...Op) { VPXOR(o[0], o[1], o[2]) }, func(o ...Op) { VPAND(o[0], o[1], o[2]) },
		func(o ...Op) { VMOVDQU(o[0], o[1]) }, func(o ...Op) { VBROADCASTI128(o[0], o[1]) }}
	avx512 = isa{"AVX512", 64, ZMM, VPXORQ, VPANDQ, VMOVDQU64, VBROADCASTI32X4}
)

func main() {
	ConstraintExpr("!purego")
	for _, set := range []isa{avx2, avx512} {
		set.run()
		set.walsh()
	}
	rowMux()
	rowValues()
	Generate()
}

func param(name string) reg.Register { return Load(Param(name), GP64()) }

// table returns a read-only vector of bytes for AVX2.
func table(name string, at func(i int) byte) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for word := 0; word < avx2.bytes; word += 8 {
		var value uint64
		for i := range 8 {
			value |= uint64(at(word+i)) << (8 * i)
		}
		DATA(word, U64(value))
	}
	return m
}

func (s isa) load(from Mem) reg.VecVirtual {
	v := s.vec()
	s.move(from, v)
	return v
}
