// Package cycle is the plainest two-valued simulator of a whole sequential design, with its clocks, latches and
// buses. It shares no code with what generates scan tests, and exists to check the coverage that they claim.
//
// A word has 64 lanes, and each is a chip that powered up in its own random state, whatever the source's
// initial values say. What two values cannot express, such as a floating bus, is random in each lane too.
package cycle

import (
	"math/rand/v2"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// AllLanes is the word that is 1 in every lane.
const AllLanes = ^uint64(0)

// Simulator is 64 copies of one chip.
type Simulator struct {
	n      *netlist.Netlist
	random *rand.PCG
	nets   []net
	pins   []uint64 // Scratch.

	flipFlops, latches, loops []storage
	unknowns                  []netlist.Net // The outputs of black boxes.
	buses                     []netlist.Net

	firstStale     netlist.Net
	wasSet, fought bool
}

type net struct {
	value  uint64
	source uint64 // Of an input: its value but for a fault. Of a bus: its value when it last settled.
	noise  uint64 // What a bus reads while its value is unknown.
	fights uint64
	stale  bool
	bus    *netlist.Bus
	faults []fault.Fault
}

// New powers up a chip that has the given stuck-at faults. Its inputs are 0, and the first Settle sees no clock edge.
func New(n *netlist.Netlist, seed uint64, faults ...fault.Fault) *Simulator {
	s := &Simulator{n: n, random: rand.NewPCG(seed, 1), nets: make([]net, n.NumNets()), buses: n.Buses(), wasSet: true}
	for i := range s.nets {
		s.nets[i].stale = true
	}
	for _, f := range faults {
		if f.Kind.IsBridge() {
			panic("cycle: a bridge is no stuck-at fault")
		}
		s.nets[f.Net].faults = append(s.nets[f.Net].faults, f)
	}
	for _, bus := range s.buses {
		s.nets[bus].bus, s.nets[bus].source = n.Bus(bus), s.random.Uint64()
	}
	for i := range n.Cells() {
		s.add(&n.Cells()[i])
	}
	return s
}

func (s *Simulator) add(c *netlist.Cell) {
	for _, pin := range c.Outputs {
		s.nets[pin.Net].source = s.random.Uint64()
	}
	switch {
	case c.Kind == netlist.FlipFlop:
		s.flipFlops = append(s.flipFlops, storage{Cell: c, wasActive: AllLanes})
	case c.Kind == netlist.Latch:
		s.latches = append(s.latches, storage{Cell: c})
	case c.Type == netlist.LoopType:
		s.loops = append(s.loops, storage{Cell: c})
	default:
		for _, pin := range c.Outputs {
			s.unknowns = append(s.unknowns, pin.Net)
		}
	}
}

// Set gives a primary input a value, which takes effect at the next Settle.
func (s *Simulator) Set(input netlist.Net, word uint64) {
	s.drive(input, word)
	s.wasSet = true
}

// Settle lets the chip come to rest. Logic and latches do so first. Then all flip-flops act at once, on their
// asynchronous rules and on any edge that they see, and so on until nothing changes.
func (s *Simulator) Settle() {
	if s.wasSet {
		s.drawUnknowns()
	}
	s.settleFlipFlops()
	for _, bus := range s.buses {
		b := &s.nets[bus]
		b.source, s.fought = b.value, s.fought || b.fights != 0
	}
	s.wasSet = false
}

// Output returns the word at one of the netlist's outputs.
func (s *Simulator) Output(i int) uint64 { return s.nets[s.n.Outputs()[i].Net].value }

// Fought reports whether a Settle has ever ended with two drivers of a bus at opposite values, in any lane.
func (s *Simulator) Fought() bool { return s.fought }

func (s *Simulator) drawUnknowns() {
	for _, output := range s.unknowns {
		s.drive(output, s.random.Uint64())
	}
	for _, bus := range s.buses {
		s.nets[bus].noise = s.random.Uint64()
		s.markStale(bus)
	}
}

func (s *Simulator) drive(input netlist.Net, word uint64) {
	if s.nets[input].source != word {
		s.nets[input].source = word
		s.markStale(input)
	}
}

func (s *Simulator) markStale(at netlist.Net) {
	s.nets[at].stale, s.firstStale = true, min(s.firstStale, at)
}
