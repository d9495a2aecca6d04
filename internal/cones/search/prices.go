package search

// oneCut is the unit of cost.
const oneCut = 1 << 16

// prices says what each kind of node costs, by the size of its support.
type prices struct{ gate, output, cut []int64 }

func newPrices(maxSupport int) *prices {
	return &prices{gate: make([]int64, maxSupport+1), output: make([]int64, maxSupport+1), cut: make([]int64, maxSupport+1)}
}

// searchPrices guide the search across the many solutions with as many cuts: narrow supports leave room to remove one.
func searchPrices(maxSupport int) *prices {
	p := newPrices(maxSupport)
	for size := range p.gate {
		p.gate[size] = int64(size) * (oneCut / 1000)
		p.output[size], p.cut[size] = p.gate[size], p.gate[size]+oneCut
	}
	return p
}

// headroomPrices charge for each input by which an output or a cut is into its headroom. No saving there is worth a cut.
func headroomPrices(maxSupport, headroom int) *prices {
	p := newPrices(maxSupport)
	for size := range p.gate {
		p.output[size] = int64(max(size+headroom-maxSupport, 0)) * oneCut / int64(headroom)
		p.cut[size] = p.output[size] + 1000*oneCut
	}
	return p
}
