package logic

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
)

// MaxEnumerated is the most inputs whose patterns can be numbered.
const MaxEnumerated = 62

// Blocks returns the number of blocks that hold all patterns of so many inputs. With fewer than
// [kernel.BlockVars], the one block holds each pattern several times.
func Blocks(inputs int) int { return 1 << max(inputs-kernel.BlockVars, 0) }

// Enumerate runs the blocks first to last-1 of all patterns of support, a sorted list that includes the
// program's inputs. support[0] is bit 0 of a pattern's number, unless the program is from [Compiler.CompileCounts].
// each, if not nil, is called after each run.
func (m *Machine) Enumerate(ctx context.Context, support []int, first, last int, each func(block int)) error {
	var byBlockBit [MaxEnumerated]*kernel.Block
	p := m.program
	if len(p.inner) > 0 {
		others := slices.DeleteFunc(slices.Clone(support), func(input int) bool { return slices.Contains(p.inner, input) })
		support = slices.Insert(others, kernel.BlockVars, p.inner...)
	}
	for i, input := range p.Inputs {
		switch bit := slices.Index(support, input); {
		case bit < 0:
			panic("logic: a program reads an input outside the support")
		case bit < kernel.BlockVars:
			*m.Input(i) = counting[bit]
		default:
			byBlockBit[bit-kernel.BlockVars] = m.Input(i)
		}
	}
	changed := 1<<max(len(support)-kernel.BlockVars, 0) - 1
	for block := first; block < last; block++ {
		for bit := 0; changed>>bit != 0; bit++ {
			if input := byBlockBit[bit]; input != nil {
				*input = constant[block>>bit&1]
			}
		}
		changed = block ^ (block + 1)
		if block%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if block == first || block%(1<<len(p.inner)) == 0 {
			m.run(p.ops)
		} else {
			m.run(p.ops[p.outer:])
		}
		if each != nil {
			each(block)
		}
	}
	return nil
}

// Sample runs one block of pseudo-random patterns, which depend only on the block's number.
// Odd blocks lean towards 0 or 1, since wide gates hardly ever switch under even odds.
func (m *Machine) Sample(block int) {
	for i, input := range m.program.Inputs {
		draw(m.Input(i), input, block)
	}
	m.Run()
}

func draw(words *kernel.Block, input, block int) {
	random := seeded(input, block)
	for w := range words {
		words[w] = random.Uint64()
	}
	if block%2 == 1 {
		lean(words)
	}
}

func seeded(input, block int) (random rand.PCG) {
	random.Seed(uint64(input+1)*0x9e3779b97f4a7c15, uint64(block+1)*0xc2b2ae3d27d4eb4f)
	return random
}

// lean gives each eighth of a block its own odds of a one: 1/4, 3/4, 1/8, 7/8 and so on to 31/32.
func lean(words *kernel.Block) {
	even := *words
	for w := range words {
		eighth := w * 8 / len(words)
		for k := range 1 + eighth/2 {
			other := even[(w+1+k)%len(words)]
			words[w] &= other<<(7*k+7) | other>>(57-7*k)
		}
		words[w] ^= -uint64(eighth & 1)
	}
}

// counting[i] is bit i of each pattern's number in a block, and constant[v] is v throughout.
var counting, constant = func() (counting [kernel.BlockVars]kernel.Block, constant [2]kernel.Block) {
	for w := range kernel.BlockWords {
		constant[1][w] = ^uint64(0)
		for bit := range counting {
			counting[bit][w] = CountingWord(bit, w)
		}
	}
	return counting, constant
}()

// CountingWord returns word w of the truth table of input number bit.
func CountingWord(bit, w int) uint64 {
	if bit < 6 {
		return ^uint64(0) / (1<<(1<<bit) + 1) << (1 << bit)
	}
	return -uint64(w >> (bit - 6) & 1)
}
