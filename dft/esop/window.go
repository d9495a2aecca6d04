package esop

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
)

const windowWidth = 64

// window is a few rows that differ in at most 64 inputs and use at most 64 outputs, so that each fits
// in three words. Any part of a cover can be rewritten by itself, since the cover is the XOR of its parts.
type window struct {
	rows    cover
	inputs  []int32   // By bit, sorted.
	outputs []int32   // By bit, sorted.
	common  []literal // What every row has beside those inputs.
	scratch []literal
}

// windows cuts the cover into windows of at most size rows. Sorting by a random ranking of literals and
// outputs puts like rows together, and differently each time.
func (c cover) windows(size int, rng *random) []*window {
	pieces := (len(c) + size - 1) / size
	var windows []*window
	var open *window
	for _, r := range c.shuffledByLikeness(rng) {
		if len(r.outputs) > windowWidth {
			windows = append(windows, &window{rows: cover{r}})
		} else if open == nil || len(open.rows)*pieces >= len(c) || !open.admit(r) {
			open = &window{rows: cover{r}, outputs: r.outputs}
			windows = append(windows, open)
		}
	}
	return windows
}

func (c cover) shuffledByLikeness(rng *random) cover {
	type keyed struct {
		row
		key []uint32
	}
	salt, outputsFirst := rng.next(), rng.below(4) == 0
	rows, keys := make([]keyed, len(c)), make([]uint32, 0, c.cost().pins)
	for i, r := range c {
		start := len(keys)
		for _, l := range r.literals {
			// Either sign may lie next to the rows without the input.
			rank := uint32(scramble(salt + uint64(l.Input())))
			keys = append(keys, rank^uint32(l&1))
		}
		first := ^uint32(0)
		for _, o := range r.outputs {
			first = min(first, uint32(scramble(salt+^uint64(o))))
		}
		slices.Sort(keys[start:])
		if outputsFirst {
			keys = slices.Insert(keys, start, first)
		}
		rows[i] = keyed{r, keys[start:]}
	}
	slices.SortStableFunc(rows, func(a, b keyed) int { return slices.Compare(a.key, b.key) })
	sorted := make(cover, len(c))
	for i, r := range rows {
		sorted[i] = r.row
	}
	return sorted
}

// admit adds a row if the window stays narrow enough.
func (w *window) admit(r row) bool {
	inputs, outputs := w.inputs, w.outputs
	w.scratch = appendXor(w.scratch[:0], r.literals, w.rows[0].literals)
	if len(w.scratch) > 2*windowWidth {
		return false
	}
	for _, l := range w.scratch {
		inputs = including(inputs, int32(l.Input()))
	}
	for _, o := range r.outputs {
		outputs = including(outputs, o)
	}
	if len(inputs) > windowWidth || len(outputs) > windowWidth {
		return false
	}
	w.rows, w.inputs, w.outputs = append(w.rows, r), inputs, outputs
	return true
}

// including returns a sorted set with x in it, and leaves the original alone.
func including[T ~int32](set []T, x T) []T {
	at, found := slices.BinarySearch(set, x)
	if found {
		return set
	}
	return slices.Insert(slices.Clip(set), at, x)
}

// pack returns the rows as words. Inputs in which they agree take any bits that are left.
func (w *window) pack() []cube {
	for _, l := range w.rows[0].literals {
		if wider := including(w.inputs, int32(l.Input())); len(wider) <= windowWidth {
			w.inputs = wider
		} else {
			w.common = append(w.common, l)
		}
	}
	cubes := make([]cube, len(w.rows))
	for i, r := range w.rows {
		c := &cubes[i]
		for _, l := range r.literals {
			if bit, found := slices.BinarySearch(w.inputs, int32(l.Input())); found && l.Negative() {
				c.negative |= 1 << bit
			} else if found {
				c.plain |= 1 << bit
			}
		}
		for _, o := range r.outputs {
			bit, _ := slices.BinarySearch(w.outputs, o)
			c.outputs |= 1 << bit
		}
	}
	return cubes
}

func (w *window) unpack(cubes []cube) cover {
	rows := make(cover, len(cubes))
	for i, c := range cubes {
		r := row{outputs: make([]int32, 0, bits.OnesCount64(c.outputs))}
		r.literals = w.appendLiterals(make([]literal, 0, len(w.common)+bits.OnesCount64(c.plain|c.negative)), c)
		for rest := c.outputs; rest != 0; rest &= rest - 1 {
			r.outputs = append(r.outputs, w.outputs[bits.TrailingZeros64(rest)])
		}
		rows[i] = r
	}
	return rows
}

// appendLiterals spells a cube into an empty list.
func (w *window) appendLiterals(literals []literal, c cube) []literal {
	for rest := c.plain | c.negative; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		literals = append(literals, twolevel.NewLiteral(int(w.inputs[bit]), c.negative>>bit&1 != 0))
	}
	if len(w.common) > 0 {
		literals = append(literals, w.common...)
		slices.Sort(literals)
	}
	return literals
}
