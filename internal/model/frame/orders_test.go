package frame

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sets"
)

// Word 0 is compared with words 1 and 2. An earlier order has just words 0 and 1, from the top bit down.
func TestANewWordJoinsTheBitsOfAnEarlierOrder(t *testing.T) {
	const bits = 12
	g := logic.NewGraph(3 * bits)
	less := func(word int) (l logic.Lit) {
		for bit := range bits {
			x, y := logic.Input(bit), logic.Input(word*bits+bit)
			l = g.Mux(g.Xor(x, y), y, l)
		}
		return l
	}
	own := sets.Below(3 * bits)
	r := recast{Copier: &logic.Copier{To: g}, root: g.And(less(1), less(2)), names: own}
	earlier, unlike := &Order{size: 7}, &Order{names: own[:bits]}
	var want []int
	for bit := bits - 1; bit >= 0; bit-- {
		earlier.names, want = append(earlier.names, bits+bit, 1000+bit, bit), append(want, bits+bit, bit, 2*bits+bit)
	}
	known := r.likest(own, []*Order{earlier, unlike})
	if len(known) != 1 || known[0].size != earlier.size {
		t.Fatalf("the likest orders are %v", known)
	}
	if got := r.adapted(own, known[0].names, orderReaders); !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}

func TestUnreadWordsGoBelowTheAddresses(t *testing.T) {
	const address, port = 0, 4
	g, column := logic.NewGraph(6), &block{added: []int{port}, inputs: []int{1, 2, 3}}
	r := recast{
		Copier: &logic.Copier{To: g}, root: g.Mux(logic.Input(address), logic.Input(port), logic.Input(2)),
		names: sets.Below(6), addresses: []int{address}, columnOf: []*block{nil, column, column, column, column, nil},
	}
	if got, want := r.withUnread([]int{port, 2, address}), []int{5, port, 2, address, 1, 3}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}
