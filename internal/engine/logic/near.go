package logic

import (
	"math/bits"
	"sync"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
)

// Neighbourhoods is a block of patterns in and around some cubes. By input, it lists the words that are not left to chance.
type Neighbourhoods map[int][]fixedWords

type fixedWords struct {
	first int
	words []uint64
}

// Around returns the neighbourhoods of at most [kernel.BlockWords] cubes, which share the words of a block.
// A quarter of a cube's patterns lie in it, and the others differ from it in one or two inputs.
func Around(cubes [][]Lit) Neighbourhoods {
	near, each := Neighbourhoods{}, kernel.BlockWords/len(cubes)
	for k, cube := range cubes {
		random := seeded(k, len(cube))
		words := make([]uint64, each*len(cube))
		for i, l := range cube {
			own := words[i*each:][:each]
			copy(own, constant[^l&1][:])
			near[l.Node()-1] = append(near[l.Node()-1], fixedWords{k * each, own})
		}
		for flip := 0; flip < 64*each && len(cube) > 0; flip++ {
			input, _ := bits.Mul64(random.Uint64(), uint64(len(cube)))
			words[int(input)*each+flip/64] ^= 1 << (flip % 64 % 48)
		}
	}
	return near
}

// stock holds blocks with even odds, and leaning ones. Drawing new ones would take longer than a short program does.
var stock = sync.OnceValue(func() *[2][256]kernel.Block {
	blocks := new([2][256]kernel.Block)
	for odd := range blocks {
		for i := range blocks[odd] {
			draw(&blocks[odd][i], i, odd)
		}
	}
	return blocks
})

// SampleNear is like [Machine.Sample], with the words that near fixes. Each other eighth of an input's block is from stock.
func (m *Machine) SampleNear(block int, near Neighbourhoods) {
	const eighth = kernel.BlockWords / 8
	blocks := &stock()[block%2]
	for i, input := range m.program.Inputs {
		random := seeded(input, block)
		words, picks := m.Input(i), random.Uint64()
		for w := 0; w < len(words); w, picks = w+eighth, picks>>8 {
			*(*[eighth]uint64)(words[w:]) = [eighth]uint64(blocks[picks&255][w:])
		}
		for _, fixed := range near[input] {
			copy(words[fixed.first:], fixed.words)
		}
	}
	m.Run()
}
