//go:build !purego

#include "textflag.h"

// These are the twins of the routines that gen/walsh.go and gen/widen.go describe. A stage here puts the sums of neighbours
// in the first half and their differences in the second, so that after the last all is in order again.

#define BUTTERFLY(T, a, b, sum, difference) \
	VADD b.T, a.T, sum.T; \
	VSUB b.T, a.T, difference.T

#define STAGE(T, a0, a1, a2, a3, a4, a5, a6, a7, b0, b1, b2, b3, b4, b5, b6, b7) \
	BUTTERFLY(T, a0, a1, b0, b4); \
	BUTTERFLY(T, a2, a3, b1, b5); \
	BUTTERFLY(T, a4, a5, b2, b6); \
	BUTTERFLY(T, a6, a7, b3, b7)

// ACROSS8 transforms across eight vectors, which it overwrites, into V16 to V23.
#define ACROSS8(T, a0, a1, a2, a3, a4, a5, a6, a7) \
	STAGE(T, a0, a1, a2, a3, a4, a5, a6, a7, V16, V17, V18, V19, V20, V21, V22, V23); \
	STAGE(T, V16, V17, V18, V19, V20, V21, V22, V23, a0, a1, a2, a3, a4, a5, a6, a7); \
	STAGE(T, a0, a1, a2, a3, a4, a5, a6, a7, V16, V17, V18, V19, V20, V21, V22, V23)

// LOAD4 and STORE4 take a vector from each of four rows that are R2 bytes apart, and move on to the fifth.
#define LOAD4(at, a, b, c, d) \
	VLD1.P (at)(R2), [a.B16]; \
	VLD1.P (at)(R2), [b.B16]; \
	VLD1.P (at)(R2), [c.B16]; \
	VLD1.P (at)(R2), [d.B16]

#define STORE4(at, a, b, c, d) \
	VST1.P [a.B16], (at)(R2); \
	VST1.P [b.B16], (at)(R2); \
	VST1.P [c.B16], (at)(R2); \
	VST1.P [d.B16], (at)(R2)

// ADDROW adds a weight to V0 wherever the 16 bits at R5 have a 1, and moves on to the next row.
#define ADDROW(weight) \
	VLD1R  (R5), [V1.H8];              \
	ADD    R2, R5;                     \
	VTBL   V30.B16, [V1.B16], V1.B16;  \
	VCMTST V31.B16, V1.B16, V1.B16;    \
	VAND   weight.B16, V1.B16, V1.B16; \
	VADD   V1.B16, V0.B16, V0.B16

// func spreadNEON(index *int8, table *uint64, stride int, weights *[8]int8)
TEXT ·spreadNEON(SB), NOSPLIT, $0-32
	MOVD    index+0(FP), R0
	MOVD    table+8(FP), R1
	MOVD    stride+16(FP), R2
	MOVD    weights+24(FP), R4
	MOVD    R2, R3
	VLD4R.P 4(R4), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD4R   (R4), [V20.B16, V21.B16, V22.B16, V23.B16]
	VMOVQ   $0, $0x0101010101010101, V30                // The byte of each lane.
	MOVD    $0x8040201008040201, R4                     // Its bit.
	VDUP    R4, V31.D2

next:
	MOVD   R1, R5
	VMOVI  $0, V0.B16
	ADDROW(V16)
	ADDROW(V17)
	ADDROW(V18)
	ADDROW(V19)
	ADDROW(V20)
	ADDROW(V21)
	ADDROW(V22)
	ADDROW(V23)
	VST1.P [V0.B16], 16(R0)
	ADD    $2, R1
	SUBS   $2, R3
	BNE    next
	RET

// LOOKUP replaces each byte with what V28 has for its low nibble plus what V29 has for its high one.
#define LOOKUP(v) \
	VUSHR $4, v.B16, V31.B16;          \
	VAND  V30.B16, v.B16, v.B16;       \
	VTBL  v.B16, [V28.B16], v.B16;     \
	VTBL  V31.B16, [V29.B16], V31.B16; \
	VADD  V31.B16, v.B16, v.B16

// func bytes8NEON(sums, index *int8, stride int, nibbles *[2][16]int8)
TEXT ·bytes8NEON(SB), NOSPLIT, $0-32
	MOVD  sums+0(FP), R0
	MOVD  index+8(FP), R1
	MOVD  stride+16(FP), R2
	MOVD  nibbles+24(FP), R4
	MOVD  R2, R3
	VLD1  (R4), [V28.B16, V29.B16]
	VMOVI $15, V30.B16

next:
	MOVD R0, R4
	MOVD R1, R5
	LOAD4(R5, V0, V1, V2, V3)
	LOAD4(R5, V4, V5, V6, V7)
	LOOKUP(V0)
	LOOKUP(V1)
	LOOKUP(V2)
	LOOKUP(V3)
	LOOKUP(V4)
	LOOKUP(V5)
	LOOKUP(V6)
	LOOKUP(V7)
	ACROSS8(B16, V0, V1, V2, V3, V4, V5, V6, V7)
	STORE4(R4, V16, V17, V18, V19)
	STORE4(R4, V20, V21, V22, V23)
	ADD  $16, R0
	ADD  $16, R1
	SUBS $16, R3
	BNE  next
	RET

// EXTEND doubles the width of the lanes of v, given their sign bit.
#define EXTEND(T, sign, v, first, second) \
	VCMTST sign.T, v.T, V24.T;  \
	VZIP1  V24.T, v.T, first.T; \
	VZIP2  V24.T, v.T, second.T

// WITHIN is a stage across the 16 lanes of two vectors.
#define WITHIN(a, b) \
	VUZP1 b.H8, a.H8, V24.H8; \
	VUZP2 b.H8, a.H8, V25.H8; \
	BUTTERFLY(H8, V24, V25, a, b)

// SIXTEEN transforms the next 16 bytes into two vectors.
#define SIXTEEN(a, b) \
	VLD1.P 16(R1), [V25.B16];    \
	EXTEND(B16, V30, V25, a, b); \
	WITHIN(a, b);                \
	WITHIN(a, b);                \
	WITHIN(a, b);                \
	WITHIN(a, b)

// PUT stores a vector in 32-bit lanes, and skips as much again.
#define PUT(v) \
	EXTEND(H8, V31, v, V26, V27); \
	VST1.P [V26.B16, V27.B16], (R4)(R2)

#define PUT8 \
	PUT(V16); PUT(V17); PUT(V18); PUT(V19); PUT(V20); PUT(V21); PUT(V22); PUT(V23)

// func widenNEON(values *int32, sums *int8, count int)
TEXT ·widenNEON(SB), NOSPLIT, $0-24
	MOVD  values+0(FP), R0
	MOVD  sums+8(FP), R1
	MOVD  count+16(FP), R3
	MOVD  $64, R2
	VMOVI $0x80, V30.B16
	MOVD  $0x8000, R4
	VDUP  R4, V31.H8

next:
	SIXTEEN(V0, V8)
	SIXTEEN(V1, V9)
	SIXTEEN(V2, V10)
	SIXTEEN(V3, V11)
	SIXTEEN(V4, V12)
	SIXTEEN(V5, V13)
	SIXTEEN(V6, V14)
	SIXTEEN(V7, V15)
	MOVD R0, R4
	ACROSS8(H8, V0, V1, V2, V3, V4, V5, V6, V7)
	PUT8
	ADD  $32, R0, R4
	ACROSS8(H8, V8, V9, V10, V11, V12, V13, V14, V15)
	PUT8
	ADD  $512, R0
	SUBS $128, R3
	BNE  next
	RET

// func words2NEON(values *int32, stride int)
TEXT ·words2NEON(SB), NOSPLIT, $0-16
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R3
	ADD  R3, R0, R1

next:
	VLD1   (R0), [V0.B16]
	VLD1   (R1), [V1.B16]
	BUTTERFLY(S4, V0, V1, V2, V3)
	VST1.P [V2.B16], 16(R0)
	VST1.P [V3.B16], 16(R1)
	SUBS   $16, R3
	BNE    next
	RET

// func words4NEON(values *int32, stride int)
TEXT ·words4NEON(SB), NOSPLIT, $0-16
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R2
	MOVD R2, R3

next:
	MOVD R0, R4
	MOVD R0, R5
	LOAD4(R5, V0, V1, V2, V3)
	BUTTERFLY(S4, V0, V1, V4, V6)
	BUTTERFLY(S4, V2, V3, V5, V7)
	BUTTERFLY(S4, V4, V5, V0, V2)
	BUTTERFLY(S4, V6, V7, V1, V3)
	STORE4(R4, V0, V1, V2, V3)
	ADD  $16, R0
	SUBS $16, R3
	BNE  next
	RET

// func words8NEON(values *int32, stride int)
TEXT ·words8NEON(SB), NOSPLIT, $0-16
	MOVD values+0(FP), R0
	MOVD stride+8(FP), R2
	MOVD R2, R3

next:
	MOVD R0, R4
	MOVD R0, R5
	LOAD4(R5, V0, V1, V2, V3)
	LOAD4(R5, V4, V5, V6, V7)
	ACROSS8(S4, V0, V1, V2, V3, V4, V5, V6, V7)
	STORE4(R4, V16, V17, V18, V19)
	STORE4(R4, V20, V21, V22, V23)
	ADD  $16, R0
	SUBS $16, R3
	BNE  next
	RET
