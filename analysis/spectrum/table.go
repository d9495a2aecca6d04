package spectrum

import (
	"math/bits"

	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// table is a truth table, 64 patterns to a word. Bits past its end are 0.
type table struct {
	words []uint64
	vars  int
}

const wordVars = 6

// used returns the bits of a word that are within the table.
func (t table) used() uint64 { return ^uint64(0) >> (64 - 1<<min(t.vars, wordVars)) }

// halves calls do on the two cofactors of variable i, a word of each at a time, and stores what it returns.
func (t table) halves(i int, do func(low, high uint64) (uint64, uint64)) {
	if i < wordVars {
		upper, shift := logic.CountingWord(i, 0), 1<<i
		for w, word := range t.words {
			low, high := do(word&^upper, word&upper>>shift)
			t.words[w] = low | high<<shift
		}
		return
	}
	step := 1 << (i - wordVars)
	for start := 0; start < len(t.words); start += 2 * step {
		for w := start; w < start+step; w++ {
			t.words[w], t.words[w+step] = do(t.words[w], t.words[w+step])
		}
	}
}

func (t table) complementInput(i int) {
	t.halves(i, func(low, high uint64) (uint64, uint64) { return high, low })
}

// toReedMuller turns the table into its Reed-Muller spectrum at polarity 0.
func (t table) toReedMuller() {
	for i := range t.vars {
		t.halves(i, func(low, high uint64) (uint64, uint64) { return low, low ^ high })
	}
}

// highestOrder returns the most ones in the number of any bit that is set.
func (t table) highestOrder() int {
	var atLeast [wordVars + 2]uint64 // The bits of a word whose number has at least so many ones.
	for bit := range 64 {
		for order := range bits.OnesCount(uint(bit)) + 1 {
			atLeast[order] |= 1 << bit
		}
	}
	highest := 0
	for w, word := range t.words {
		base := bits.OnesCount(uint(w))
		for word&atLeast[min(max(highest+1-base, 0), wordVars+1)] != 0 {
			highest++
		}
	}
	return highest
}

// sameUnder reports whether the function is the same with the variables in mask set as in a and as in b.
func (t table) sameUnder(mask, a, b uint64) bool {
	within := t.used() // The bits of a word at which the variables in mask are 0.
	for i := range wordVars {
		if mask>>i&1 == 1 {
			within &^= logic.CountingWord(i, 0)
		}
	}
	free := uint64(len(t.words)-1) &^ (mask / 64)
	for w := free; (t.words[w|a/64]>>(a%64)^t.words[w|b/64]>>(b%64))&within == 0; w = (w - 1) & free {
		if w == 0 {
			return true
		}
	}
	return false
}
