package points

import (
	"math/big"
	"math/bits"
	"slices"
	"testing"
)

// register is 64 flip-flops, the least significant first.
type register [64]bool

func registerOf(word uint64) (r register) {
	for i := range r {
		r[i] = word>>i&1 == 1
	}
	return r
}

// mixed returns r XOR r shifted up by so many places, or down if that is negative.
func (r register) mixed(places int) register {
	next := r
	for i := range r {
		if from := i - places; from >= 0 && from < len(r) {
			next[i] = r[i] != r[from]
		}
	}
	return next
}

// asDocumented makes the vectors as hardware would. It repeats the constants, so that a change to one is seen.
func asDocumented(length, inputs int) (rows [][]bool) {
	seed, taps := registerOf(0x243f6a8885a308d3), registerOf(0x9e3779b97f4a7c23)
	for range length {
		seed = seed.mixed(13).mixed(-7).mixed(17)
		lfsr := seed
		var stream, row []bool
		for range 10 + inputs {
			out := lfsr[63]
			for i := 63; i > 0; i-- {
				lfsr[i] = lfsr[i-1] != (out && taps[i])
			}
			lfsr[0] = out && taps[0]
			stream = append(stream, out)
		}
		for k, active := range slices.Concat([]bool{stream[0] && stream[1], stream[2] && stream[3]}, stream[4:10]) {
			row = append(row, active != (k%2 == 1))
		}
		rows = append(rows, append(row, stream[10:]...))
	}
	return rows
}

func spelled(row []bool) string {
	text := slices.Repeat([]byte{'0'}, len(row))
	for i, bit := range row {
		if bit {
			text[i] = '1'
		}
	}
	return string(text)
}

func TestUniversalFollowsItsDefinition(t *testing.T) {
	for _, size := range [][2]int{{0, 5}, {1, 0}, {3, 1}, {64, 56}, {65, 57}, {300, 200}} {
		length, inputs := size[0], size[1]
		vs := Universal(length, inputs)
		if vs.Len() != length || vs.Width() != 8+inputs {
			t.Fatalf("%d vectors for %d inputs are %d by %d", length, inputs, vs.Len(), vs.Width())
		}
		for v, want := range asDocumented(length, inputs) {
			if got := vs.Row(v); !slices.Equal(got, want) {
				t.Fatalf("vector %d of %d is\n%s, want\n%s", v, length, spelled(got), spelled(want))
			}
		}
	}
}

func TestFirstVectorsNeverChange(t *testing.T) {
	vs := Universal(2, 72)
	for v, want := range []string{
		"10000001101101011011101011100000101001111011110011001100011010110110011011110001",
		"10001011001101010000010110100010111001101000111010111111011000010011000111110100",
	} {
		if got := spelled(vs.Row(v)); got != want {
			t.Errorf("vector %d is\n%s, want\n%s", v, got, want)
		}
	}
}

// times multiplies two polynomials over GF(2), modulo the feedback polynomial.
func times(a, b uint64) (product uint64) {
	for ; b != 0; b >>= 1 {
		if b&1 == 1 {
			product ^= a
		}
		carry := a >> 63
		a = a<<1 ^ carry*feedbackTaps
	}
	return product
}

func powerOfX(exponent uint64) uint64 {
	power := uint64(1)
	for square := uint64(2); exponent != 0; exponent >>= 1 {
		if exponent&1 == 1 {
			power = times(power, square)
		}
		square = times(square, square)
	}
	return power
}

// A polynomial of degree 64 is primitive exactly if x has the order 2^64-1 modulo it.
func TestFeedbackIsPrimitive(t *testing.T) {
	const period = 1<<64 - 1
	if got := powerOfX(period); got != 1 {
		t.Errorf("x^(2^64-1) is %#x, not 1", got)
	}
	product := uint64(1)
	for _, factor := range []uint64{3, 5, 17, 257, 641, 65537, 6700417} {
		product *= factor
		if !new(big.Int).SetUint64(factor).ProbablyPrime(0) {
			t.Errorf("%d is not prime", factor)
		}
		if powerOfX(period/factor) == 1 {
			t.Errorf("the order of x divides (2^64-1)/%d", factor)
		}
	}
	if product != period {
		t.Errorf("the factors multiply to %d", product)
	}
}

func TestControlsAreActiveAsOftenAsDocumented(t *testing.T) {
	const length, slack = 4096, 128 // Four standard deviations.
	vs := Universal(length, 0)
	for k := range Controls {
		active := 0
		for v := range length {
			if vs.At(v, k) != Tie(k) {
				active++
			}
		}
		if want := length / 4 * min(1+k/2, 2); active < want-slack || active > want+slack {
			t.Errorf("control %d is active in %d of %d vectors", k, active, length)
		}
	}
}

// rank returns how many of the words are linearly independent over GF(2).
func rank(words []uint64) (count int) {
	var basis [65]uint64 // By length in bits.
	for _, word := range words {
		for basis[bits.Len64(word)] != 0 {
			word ^= basis[bits.Len64(word)]
		}
		if word != 0 {
			basis[bits.Len64(word)] = word
			count++
		}
	}
	return count
}

// Both registers have the full period, so 64 vectors are already enough.
func TestNeighbouringColumnsAreIndependent(t *testing.T) {
	const inputs = 2000
	vs, columns := Universal(64, inputs), make([]uint64, inputs)
	for i := range columns {
		for v := range 64 {
			if vs.At(v, Controls+i) {
				columns[i] |= 1 << v
			}
		}
	}
	for first := range inputs - 63 {
		if got := rank(columns[first : first+64]); got != 64 {
			t.Fatalf("the 64 columns from input %d have rank %d", first, got)
		}
	}
}
