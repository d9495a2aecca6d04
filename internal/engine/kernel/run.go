package kernel

import (
	"math/bits"
	"unsafe"
)

// The size of a [Block].
const (
	BlockVars     = 12
	BlockPatterns = 1 << BlockVars
	BlockWords    = BlockPatterns / 64
)

// Block holds one signal's value under each of 4,096 patterns.
type Block [BlockWords]uint64

// Slot is the index of a block in the memory that ops work on. No op writes slot 0.
type Slot uint32

// MaxSlots is the number of slots that an op can address.
const MaxSlots = 1 << 32 / BlockWords

// Op is one step of a program. Its operands are offsets in words, and its masks are 0 or all ones.
// There is one logic op and no opcode, so that a program runs without unpredictable branches.
type Op struct {
	x, y, z uint32
	out     uint32 // In a count, a mask for x; neither mask is an offset that a mux can write.
	yMask   uint32
}

// Mux returns the op: out = sel ? high : low, with high inverted if asked. out may be an operand.
func Mux(out, sel, high Slot, invertHigh bool, low Slot) Op {
	return Op{x: sel.offset(), y: high.offset(), z: low.offset(), out: out.offset(), yMask: mask(invertHigh)}
}

// Count returns an op that counts the patterns under which x and y, each inverted if asked, are both 1.
// It adds them all to the low half of its counter, and those with z at 1 to the high half.
func Count(x Slot, invertX bool, y Slot, invertY bool, z Slot) Op {
	return Op{x: x.offset(), y: y.offset(), z: z.offset(), out: mask(invertX), yMask: mask(invertY)}
}

// MaxRuns is the number of runs that a counter can take without overflow.
const MaxRuns = 1<<(32-BlockVars) - 1

func (s Slot) offset() uint32 { return uint32(s) * BlockWords }

func mask(on bool) uint32 {
	if on {
		return ^uint32(0)
	}
	return 0
}

// Run executes ops in order. The caller ensures that memory has every slot that they name, and that
// counts has one counter for each count among them.
func (k *Kernel) Run(ops []Op, memory []Block, counts []uint64) { k.run(ops, memory, counts) }

const cacheLine = 64

// Aligned returns n zero values that start on a cache line, as fast vector code needs.
func Aligned[T Block | int32 | uint64](n int) []T {
	var zero T
	raw := make([]byte, (n+1)*int(unsafe.Sizeof(zero))+cacheLine)
	skip := -uintptr(unsafe.Pointer(&raw[0])) % cacheLine
	return unsafe.Slice((*T)(unsafe.Pointer(&raw[skip])), n)
}

func runGeneric(ops []Op, memory []Block, counts []uint64) {
	for _, op := range ops {
		x, y, z := &memory[op.x/BlockWords], &memory[op.y/BlockWords], &memory[op.z/BlockWords]
		yMask := uint64(int32(op.yMask))
		if op.out+1 > 1 {
			out := &memory[op.out/BlockWords]
			for i := range out {
				out[i] = z[i] ^ x[i]&(y[i]^yMask^z[i])
			}
			continue
		}
		xMask := uint64(int32(op.out))
		var all, high int
		for i := range x {
			both := (x[i] ^ xMask) & (y[i] ^ yMask)
			all += bits.OnesCount64(both)
			high += bits.OnesCount64(both & z[i])
		}
		counts[0] += uint64(all) | uint64(high)<<32
		counts = counts[1:]
	}
}
