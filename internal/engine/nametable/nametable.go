// Package nametable maps millions of names to values. A Go map of that size misses the cache several
// times for each name and rehashes each as it grows; this misses at most once, and never reads a name again to grow.
package nametable

import (
	"hash/maphash"
	"math/bits"
)

// Table maps names to values. The zero value is empty.
type Table[V any] struct {
	slots  []slot       // Open addressing, by the high bits of the hash, so that growing keeps their order.
	chunks [][]entry[V] // In the order of insertion. Full chunks are never copied.
	size   int
}

type slot struct {
	hash  uint32
	entry uint32 // From 1; 0 marks an empty slot.
}

type entry[V any] struct {
	name  string
	value V
}

const chunkSize = 1 << 12

var seed = maphash.MakeSeed()

// Get returns the value of a name, and whether it has one.
func (t *Table[V]) Get(name string) (value V, ok bool) {
	if t.size == 0 {
		return value, false
	}
	if _, found := t.probe(name, hashOf(name)); found != nil {
		return found.value, true
	}
	return value, false
}

// Put returns where the value of a name is kept, until the next Put, and whether the name was there already.
func (t *Table[V]) Put(name string) (value *V, existed bool) {
	t.Reserve(t.size + 1)
	hash := hashOf(name)
	s, found := t.probe(name, hash)
	if found != nil {
		return &found.value, true
	}
	if t.size%chunkSize == 0 {
		t.chunks = append(t.chunks, make([]entry[V], 0, min(t.size+1, chunkSize)))
	}
	chunk := &t.chunks[t.size/chunkSize]
	*chunk = append(*chunk, entry[V]{name: name})
	t.size++
	*s = slot{hash, uint32(t.size)}
	return &(*chunk)[len(*chunk)-1].value, false
}

// Reserve makes room for so many names in all.
func (t *Table[V]) Reserve(names int) {
	if needed := names + names/2 + 1; needed > len(t.slots) {
		t.resize(max(16, 1<<bits.Len(uint(needed))))
	}
}

func (t *Table[V]) resize(size int) {
	old := t.slots
	t.slots = make([]slot, size)
	for _, s := range old {
		if s.entry != 0 {
			i := t.home(s.hash)
			for t.slots[i].entry != 0 {
				i = (i + stride) & (size - 1)
			}
			t.slots[i] = s
		}
	}
}

// hashOf leaves the last digit of a name such as "n123", "_123_" or "a[123]" out of the mixing, and
// returns it in the low four bits. Names that count up then lie side by side, and share a cache miss.
func hashOf(name string) uint32 {
	for i := len(name) - 1; i >= max(len(name)-2, 0); i-- {
		if digit := name[i] - '0'; digit <= 9 {
			mixed := uint32(maphash.String(seed, name[:i]))
			if i+1 < len(name) {
				mixed += uint32(name[i+1]) * 0x9e3779b9
			}
			return mixed&^15 | uint32(digit)
		}
	}
	return uint32(maphash.String(seed, name))
}

// stride is odd, to reach every slot, and steps over a run of neighbours.
const stride = 11

func (t *Table[V]) home(hash uint32) int {
	return (int(uint64(hash&^15)*uint64(len(t.slots))>>32) + int(hash&15)) & (len(t.slots) - 1)
}

// probe returns the slot of a name and its entry, or the empty slot where it belongs and nil.
func (t *Table[V]) probe(name string, hash uint32) (*slot, *entry[V]) {
	for i := t.home(hash); ; i = (i + stride) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if s.entry == 0 {
			return s, nil
		}
		if s.hash == hash {
			if e := &t.chunks[(s.entry-1)/chunkSize][(s.entry-1)%chunkSize]; e.name == name {
				return s, e
			}
		}
	}
}
