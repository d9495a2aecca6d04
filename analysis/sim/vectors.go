// Package sim applies test vectors to a netlist, and finds the faults that they detect.
package sim

import "fmt"

// Vectors is a matrix of bits with a row for each vector and a column for each signal.
// A nil *Vectors has no rows and no columns. Like a slice, it panics if an index is out of range.
type Vectors struct {
	columns [][]uint64
	rows    int
}

// NewVectors returns a matrix with so many columns and no rows.
func NewVectors(width int) *Vectors { return &Vectors{columns: make([][]uint64, width)} }

// Width returns the number of signals.
func (v *Vectors) Width() int {
	if v == nil {
		return 0
	}
	return len(v.columns)
}

// Len returns the number of vectors.
func (v *Vectors) Len() int {
	if v == nil {
		return 0
	}
	return v.rows
}

// Append adds a copy of a vector, which must have one value for each column.
func (v *Vectors) Append(row []bool) {
	if len(row) != len(v.columns) {
		panic(fmt.Sprintf("sim: a row of %d values for %d columns", len(row), len(v.columns)))
	}
	word, bit := v.rows/64, v.rows%64
	for i := 0; bit == 0 && i < len(row); i++ {
		v.columns[i] = append(v.columns[i], 0)
	}
	for i, column := range v.columns {
		var value uint64 // Set without a branch, which random vectors would defeat.
		if row[i] {
			value = 1
		}
		column[word] |= value << (bit & 63)
	}
	v.rows++
}

// AppendWords adds from 1 to 64 vectors, given a word for each column with the first of them in bit 0.
// The number of vectors so far must be a multiple of 64.
func (v *Vectors) AppendWords(words []uint64, count int) {
	if len(words) != len(v.columns) || v.rows%64 != 0 || count < 1 || count > 64 {
		panic(fmt.Sprintf("sim: %d vectors of %d values after %d of %d", count, len(words), v.rows, len(v.columns)))
	}
	for i, word := range words {
		v.columns[i] = append(v.columns[i], word&(^uint64(0)>>(64-count)))
	}
	v.rows += count
}

// At returns one signal's value in one vector.
func (v *Vectors) At(vector, column int) bool {
	if vector < 0 || vector >= v.Len() {
		panic(fmt.Sprintf("sim: no vector %d among %d", vector, v.Len()))
	}
	return v.columns[column][vector/64]>>(vector%64)&1 != 0
}

// Row returns a copy of one vector.
func (v *Vectors) Row(vector int) []bool {
	row := make([]bool, v.Width())
	for i := range row {
		row[i] = v.At(vector, i)
	}
	return row
}

// Column returns one signal's values, with vector i in bit i%64 of word i/64 and zeros after the last.
// The slice belongs to v and must not be changed.
func (v *Vectors) Column(column int) []uint64 { return v.columns[column] }

// Mapped returns a matrix of the same size, with what change makes of each word of each [Vectors.Column].
func (v *Vectors) Mapped(change func(column, index int, word uint64) uint64) *Vectors {
	mapped := zeros(v.Width(), v.Len())
	for column, words := range mapped.columns {
		for i := range words {
			words[i] = change(column, i, v.columns[column][i]) & v.used(i)
		}
	}
	return mapped
}

func zeros(width, rows int) *Vectors {
	v := &Vectors{columns: make([][]uint64, width), rows: rows}
	for i := range v.columns {
		v.columns[i] = make([]uint64, v.words())
	}
	return v
}

func (v *Vectors) words() int { return (v.Len() + 63) / 64 }

// used returns the bits of a word that hold vectors.
func (v *Vectors) used(word int) uint64 { return ^uint64(0) >> max(0, 64*(word+1)-v.rows) }

// word returns a reader of one word of each column.
func (v *Vectors) word(word int) func(column int) uint64 {
	return func(column int) uint64 { return v.columns[column][word] }
}

// from returns a reader of each column from one word on, or nil if v is.
func (v *Vectors) from(word int) func(column int) []uint64 {
	if v == nil {
		return nil
	}
	return func(column int) []uint64 { return v.columns[column][word:] }
}
