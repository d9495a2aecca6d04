package wave

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// Screen rules out, in one pass backwards, most of the patterns under which a stuck-at fault cannot show.
//
// Under a pattern, some of a gate's pins fix its value: one that controls it, or else all. Call those its
// carriers. A gate can go wrong only if a carrier does, so a fault shows only if a path of carriers
// leads from it to an output, however its errors part and meet. Of several pins that control, the net
// with most readers is taken, since that is likely a select or an enable, which shields the data.
type Screen struct {
	*Wide
	readers []int32  // By net: its pins, plus two if it is an output.
	carried wire     // From here by net: where a path of carriers leads to a compared output.
	seen    []wire   // By net: a part of that, since a flip is followed exactly while it has one way on.
	byWord  []uint64 // The good values again, as each [Sim] will want them.

	// Of the gate in hand.
	order              []int32 // Its pins, the preferred carrier first.
	pins               wire    // From here by pin, for a sum: where that is a carrier.
	unblocked, oneOnly wire    // For an AND or OR: where it is seen while no pin controls it, and at most one.
	scratch            [3]wire
}

// Suspect is a fault that may show, with a bit for each word in which it may.
type Suspect struct {
	Fault int32
	Words uint32
}

// NewScreen returns a screen of so many words. It takes up to four times the memory of a [Wide].
func NewScreen(n *netlist.Netlist, words int) *Screen {
	s := &Screen{Wide: NewWide(n, words), readers: make([]int32, n.NumNets()), seen: make([]wire, n.NumNets())}
	for _, o := range n.Outputs() {
		s.readers[o.Net] = 2
	}
	widest, sole := 0, 0
	for net := range netlist.Net(n.NumNets()) {
		s.readers[net] += int32(len(n.Fanouts(net)))
		if s.readers[net] == 1 {
			sole++
		}
		if n.Kind(net) == netlist.Sum {
			widest = max(widest, len(n.Fanins(net)))
		}
	}
	s.pins, s.unblocked, s.oneOnly = s.add(widest), s.add(1), s.add(1)
	for i := range s.scratch {
		s.scratch[i] = s.add(1)
	}
	s.carried = s.add(n.NumNets())
	next := s.add(sole)
	for net := range netlist.Net(n.NumNets()) {
		s.seen[net] = s.carriedAt(net)
		if s.readers[net] == 1 {
			s.seen[net], next = next, next+2
		}
	}
	return s
}

func (s *Screen) carriedAt(net netlist.Net) wire { return s.carried + 2*wire(net) }

// Sift returns those of the stuck-at faults[which[i]], which are in order of net, that may show under the
// loaded patterns. ignored gives the words under which an output is not compared, and may be nil.
func (s *Screen) Sift(faults []fault.Fault, which []int32, ignored func(output int) []uint64) (suspects []Suspect) {
	s.watch(ignored)
	for net := netlist.Net(len(s.good) - 1); len(which) > 0; net-- {
		open := s.ops.Any(s.rows[s.carriedAt(net).number()])
		if open {
			s.carryBack(net)
		}
		for ; len(which) > 0 && faults[which[len(which)-1]].Net == net; which = which[:len(which)-1] {
			if index := which[len(which)-1]; open {
				suspects = s.suspect(suspects, index, faults[index])
			}
		}
	}
	slices.Reverse(suspects)
	if len(suspects) > 0 {
		s.transpose()
	}
	return suspects
}

func (s *Screen) transpose() {
	nets := len(s.good)
	if s.byWord == nil {
		s.byWord = make([]uint64, nets*s.ops.Len())
	}
	for net, good := range s.good {
		for word, value := range s.words(good) {
			s.byWord[word*nets+net] = value ^ good.mask()
		}
	}
}

func (s *Screen) watch(ignored func(output int) []uint64) {
	for net := range netlist.Net(len(s.good)) {
		clear(s.words(s.carriedAt(net)))
	}
	for i, o := range s.n.Outputs() {
		compared := high
		if ignored != nil {
			copy(s.words(spare), ignored(i))
			compared = spare ^ 1
		}
		s.or(s.carriedAt(o.Net), compared)
	}
}

func (s *Screen) or(total, more wire) { s.mux(total, more, high, total) }

// carryBack passes what is known of a gate on to the nets that it reads.
func (s *Screen) carryBack(gate netlist.Net) {
	kind, fanins, carried := s.n.Kind(gate), s.n.Fanins(gate), s.carriedAt(gate)
	switch {
	case kind == netlist.Sum:
		s.findCarriers(gate)
		for pin, in := range fanins {
			s.or(s.carriedAt(in), s.mux(spare, s.pins+2*wire(pin), carried, low))
		}
	case kind >= netlist.Xor || len(fanins) < 2:
		for _, in := range fanins {
			s.or(s.carriedAt(in), carried)
		}
	default:
		all := s.mux(s.scratch[0], s.good[gate].xor(resultMask[kind]), carried, low)
		unblocked, oneOnly := s.seen[gate], s.seen[gate]
		for _, pin := range s.rank(fanins) {
			passes := s.good[fanins[pin]].xor(pinMask[kind])
			s.or(s.carriedAt(fanins[pin]), s.mux(spare, passes, all, carried))
			carried = s.mux(s.scratch[1], passes, carried, low)
			oneOnly = s.mux(s.oneOnly, passes, oneOnly, unblocked)
			unblocked = s.mux(s.unblocked, passes, unblocked, low)
		}
	}
	for pin, in := range fanins {
		if s.readers[in] == 1 {
			s.seenAtPin(s.seen[in], gate, pin)
		}
	}
}

func (s *Screen) rank(fanins []netlist.Net) []int32 {
	s.order = s.order[:0]
	for pin := range fanins {
		s.order = append(s.order, int32(pin))
	}
	slices.SortFunc(s.order, func(a, b int32) int {
		return cmp.Or(int(s.readers[fanins[b]]-s.readers[fanins[a]]), int(fanins[a]-fanins[b]))
	})
	return s.order
}

// findCarriers takes the pins of the first row of a sum that holds or, if none does, one that fails from each row.
func (s *Screen) findCarriers(gate netlist.Net) {
	fanins, cover, holds := s.n.Fanins(gate), s.n.Cover(gate), s.good[gate]
	if cover.OffSet {
		holds ^= 1
	}
	for pin := range fanins {
		clear(s.words(s.pins + 2*wire(pin)))
	}
	order, later := s.rank(fanins), holds
	for _, row := range cover.Rows {
		term := muxer(s.mux).term(row, fanins, s.good)
		first := s.mux(s.scratch[0], term, later, low)
		later = s.mux(s.scratch[1], term, low, later)
		unexplained := holds ^ 1
		for _, pin := range order {
			if row[pin] != '-' {
				literal := s.good[fanins[pin]].xor(uint64('1' - row[pin]))
				s.or(s.pins+2*wire(pin), s.mux(spare, literal, first, unexplained))
				unexplained = s.mux(s.scratch[2], literal, unexplained, low)
			}
		}
	}
}

// seenAtPin sets out to where a flip of one pin of the gate in hand may show.
func (s *Screen) seenAtPin(out wire, gate netlist.Net, pin int) wire {
	switch kind, fanins := s.n.Kind(gate), s.n.Fanins(gate); {
	case kind == netlist.Sum:
		return s.mux(out, s.pins+2*wire(pin), s.seen[gate], low)
	case kind >= netlist.Xor || len(fanins) < 2:
		return s.mux(out, low, low, s.seen[gate])
	default:
		return s.mux(out, s.good[fanins[pin]].xor(pinMask[kind]), s.unblocked, s.oneOnly)
	}
}

func (s *Screen) suspect(suspects []Suspect, index int32, f fault.Fault) []Suspect {
	line, seen := f.Net, s.seen[f.Net]
	if f.Pin != fault.NoPin {
		line, seen = s.n.Fanins(f.Net)[f.Pin], s.seenAtPin(spare, f.Net, int(f.Pin))
	}
	shows := s.mux(spare, s.good[line].xor(uint64(f.Kind-fault.Stuck0)), seen, low)
	if !s.ops.Any(s.rows[shows.number()]) {
		return suspects
	}
	var words uint32
	for i, word := range s.words(shows) {
		words |= uint32((word|-word)>>63) << i
	}
	return append(suspects, Suspect{index, words})
}

// LoadScreened is [Sim.Load] from one word of a screen that has sifted, which then spares [Sim.DetectsEach]
// the patterns that it has ruled out. It must follow any call of [Sim.Ignore].
func (s *Sim) LoadScreened(screen *Screen, word int) {
	copy(s.good, screen.byWord[word*len(s.good):])
	copy(s.value, s.good)
	s.forget()
	s.screen, s.word = screen, word
}

// possible returns the patterns under which a flip of a suspect's net, or of its root, is not ruled out.
func (s *Sim) possible(net netlist.Net) uint64 {
	if s.screen == nil {
		return All
	}
	return s.screen.words(s.screen.seen[net])[s.word]
}
