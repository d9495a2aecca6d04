//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BLOCK sets a register to the address of the block that a field of the op names.
#define BLOCK(field, to) \
	MOVWU field(R0), to; \
	ADD   to<<3, R2, to

// FETCH loads the next 64 bytes of x, y and z.
#define FETCH \
	VLD1.P 64(R4), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	VLD1.P 64(R5), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	VLD1.P 64(R6), [V8.B16, V9.B16, V10.B16, V11.B16]

// MUX sets x to x ? y^V30 : z.
#define MUX(x, y, z) \
	VEOR V30.B16, y.B16, y.B16; \
	VBSL z.B16, y.B16, x.B16

// COUNT adds, byte by byte, the ones of x^V31 & y^V30 to all, and those with z at 1 to high.
#define COUNT(x, y, z, all, high) \
	VEOR V31.B16, x.B16, x.B16;   \
	VEOR V30.B16, y.B16, y.B16;   \
	VAND y.B16, x.B16, x.B16;     \
	VAND x.B16, z.B16, z.B16;     \
	VCNT x.B16, x.B16;            \
	VCNT z.B16, z.B16;            \
	VADD x.B16, all.B16, all.B16; \
	VADD z.B16, high.B16, high.B16

// TOTAL adds the bytes of a vector, shifted left, to R9.
#define TOTAL(v, shift) \
	VUADDLV v.B16, v;    \
	VMOV    v.H[0], R10; \
	ADD     R10<<shift, R9, R9

// func runNEON(ops *byte, n int, memory, counts *uint64)
TEXT ·runNEON(SB), NOSPLIT, $0-32
	MOVD ops+0(FP), R0
	MOVD n+8(FP), R1
	MOVD memory+16(FP), R2
	MOVD counts+24(FP), R3

next:
	BLOCK(Op_x, R4)
	BLOCK(Op_y, R5)
	BLOCK(Op_z, R6)
	MOVWU Op_yMask(R0), R7
	VDUP  R7, V30.S4
	MOVD  $(const_BlockWords/8), R8
	MOVWU Op_out(R0), R7
	ADDW  $1, R7, R9
	CMPW  $1, R9
	BLS   count
	ADD   R7<<3, R2, R7

mux:
	FETCH
	MUX(V0, V4, V8)
	MUX(V1, V5, V9)
	MUX(V2, V6, V10)
	MUX(V3, V7, V11)
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R7)
	SUBS   $1, R8
	BNE    mux
	B      done

count:
	// Each total has two vectors, so that a byte gathers at most 8 × 16 ones.
	VDUP  R7, V31.S4
	VMOVI $0, V16.B16
	VMOVI $0, V17.B16
	VMOVI $0, V18.B16
	VMOVI $0, V19.B16

gather:
	FETCH
	COUNT(V0, V4, V8, V16, V18)
	COUNT(V1, V5, V9, V17, V19)
	COUNT(V2, V6, V10, V16, V18)
	COUNT(V3, V7, V11, V17, V19)
	SUBS   $1, R8
	BNE    gather
	MOVD   (R3), R9
	TOTAL(V16, 0)
	TOTAL(V17, 0)
	TOTAL(V18, 32)
	TOTAL(V19, 32)
	MOVD.P R9, 8(R3)

done:
	ADD  $Op__size, R0
	SUBS $1, R1
	BNE  next
	RET

// func muxNEON(out, sel, high, low *uint64, highMask, lowMask uint64, words int)
TEXT ·muxNEON(SB), NOSPLIT, $0-56
	MOVD out+0(FP), R0
	MOVD sel+8(FP), R1
	MOVD high+16(FP), R2
	MOVD low+24(FP), R3
	MOVD highMask+32(FP), R4
	MOVD lowMask+40(FP), R5
	MOVD words+48(FP), R6
	VDUP R4, V30.D2
	VDUP R5, V31.D2

next:
	VLD1.P 32(R1), [V0.B16, V1.B16]
	VLD1.P 32(R2), [V2.B16, V3.B16]
	VLD1.P 32(R3), [V4.B16, V5.B16]
	VEOR   V31.B16, V4.B16, V4.B16
	VEOR   V31.B16, V5.B16, V5.B16
	MUX(V0, V2, V4)
	MUX(V1, V3, V5)
	VST1.P [V0.B16, V1.B16], 32(R0)
	SUBS   $4, R6
	BNE    next
	RET

// ANY sets a register to whether a vector has a 1.
#define ANY(v, to) \
	VMOV v.D[0], R3; \
	VMOV v.D[1], R4; \
	ORR  R3, R4;     \
	CMP  $0, R4;     \
	CSET NE, to

// func valuesNEON(where, value *uint64, words int) uint64
TEXT ·valuesNEON(SB), NOSPLIT, $0-32
	MOVD  where+0(FP), R0
	MOVD  value+8(FP), R1
	MOVD  words+16(FP), R2
	VMOVI $0, V16.B16      // Zeros.
	VMOVI $0, V17.B16      // Ones.

next:
	VLD1.P 16(R0), [V0.B16]
	VLD1.P 16(R1), [V1.B16]
	VAND   V0.B16, V1.B16, V1.B16
	VEOR   V1.B16, V0.B16, V0.B16
	VORR   V0.B16, V16.B16, V16.B16
	VORR   V1.B16, V17.B16, V17.B16
	SUBS   $2, R2
	BNE    next
	ANY(V16, R0)
	ANY(V17, R1)
	ORR    R1<<1, R0, R0
	MOVD   R0, ret+24(FP)
	RET
