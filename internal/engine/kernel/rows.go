package kernel

import (
	"unsafe"
)

// RowWords is what the words of a [Row] are a multiple of.
const RowWords = 4

// Row is one signal's value under some given patterns. Unlike a [Block], it is as short as they allow.
type Row struct{ first *uint64 }

// Rows makes and works on rows of one length, a call at a time, for work that follows events and so has no fixed program.
type Rows struct {
	words int
	rowOps
}

type rowOps struct {
	mux    func(out, sel, high, low *uint64, highMask, lowMask uint64, words int)
	values func(where, value *uint64, words int) uint64
}

// Rows returns the operations on rows that hold at least so many patterns.
func (k *Kernel) Rows(patterns int) *Rows {
	return &Rows{max((patterns+64*RowWords-1)/(64*RowWords), 1) * RowWords, k.rows}
}

// Len returns the number of words in a row.
func (r *Rows) Len() int { return r.words }

// Make returns so many rows of zeros.
func (r *Rows) Make(count int) []Row {
	memory, rows := Aligned[uint64](count*r.words), make([]Row, count)
	for i := range rows {
		rows[i] = Row{&memory[i*r.words]}
	}
	return rows
}

// Words returns a row's memory.
func (r *Rows) Words(row Row) []uint64 { return unsafe.Slice(row.first, r.words) }

// Mux sets out to sel ? high^highMask : low^lowMask. out may be an operand.
func (r *Rows) Mux(out, sel, high, low Row, highMask, lowMask uint64) {
	r.mux(out.first, sel.first, high.first, low.first, highMask, lowMask, r.words)
}

// Equal reports whether two rows hold the same bits.
func (r *Rows) Equal(a, b Row) bool {
	return *a.first == *b.first && r.text(a) == r.text(b)
}

// text lets the runtime compare rows, which it does with vector instructions.
func (r *Rows) text(row Row) string {
	return unsafe.String((*byte)(unsafe.Pointer(row.first)), 8*r.words)
}

// Values says which values a row has under the patterns of where: bit 0 is set if it has a 0, and bit 1 if it has a 1.
func (r *Rows) Values(where, value Row) uint8 {
	if ones := *where.first & *value.first; ones != 0 && ones != *where.first {
		return 3
	}
	return uint8(r.values(where.first, value.first, r.words))
}

// Any reports whether a row has a 1.
func (r *Rows) Any(row Row) bool {
	return *row.first != 0 || r.values(row.first, row.first, r.words) != 0
}

func muxGeneric(out, sel, high, low *uint64, highMask, lowMask uint64, words int) {
	o, x, y, z := unsafe.Slice(out, words), unsafe.Slice(sel, words), unsafe.Slice(high, words), unsafe.Slice(low, words)
	for i := range o {
		rest := z[i] ^ lowMask
		o[i] = rest ^ x[i]&(y[i]^highMask^rest)
	}
}

func valuesGeneric(where, value *uint64, words int) (found uint64) {
	var zeros, ones uint64
	values := unsafe.Slice(value, words)
	for i, w := range unsafe.Slice(where, words) {
		zeros, ones = zeros|w&^values[i], ones|w&values[i]
	}
	return min(zeros, 1) | min(ones, 1)<<1
}
