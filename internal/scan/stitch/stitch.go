// Package stitch inserts scan chains into a design, and makes safe whatever would keep them from working.
//
// The source's gates all stay, so each of its faults has its old place. What a chain cannot set, such as the
// output of a memory, is taken in test mode from an added scan cell, and what it cannot see is captured by one.
package stitch

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// Library knows the cells that the flip-flops and latches of a design are in.
type Library interface {
	// ScanVersion reports whether one has a scan version, and whether that inverts its scan input.
	ScanVersion(cell int) (ok, inverted bool)
	// HasInput reports whether a name is that of an input pin, and not of a line inside.
	HasInput(cell int, pin string) bool
}

// Options tunes [Insert].
type Options struct {
	Library  Library
	Hazards  []faultset.Hazard
	Clock    netlist.Net          // The port that stands in for clocks that logic makes, or None to choose one.
	Held     map[netlist.Net]bool // Inputs that the tester keeps at a level.
	DontScan map[int]bool         // Cells to leave as they are.
	// Chains gives the number of chains for so many cells on each clock.
	Chains func(cells []int) (int, error)

	// Fixed is whether the vectors are made for the full-scan view, which the chip must then be in test mode:
	// no reset or enable may keep a flip-flop from capturing its data pin.
	Fixed bool
	// SelfTest is whether there is no tester: one clock runs all, and added cells stand in for the ports. It needs Fixed.
	SelfTest bool
	Spare    int // So many more cells, whose states the caller may use. They capture the draft's added outputs.
}

// Scanned is a design with chains, whose outputs are the draft's added ones.
type Scanned struct {
	*edit.Draft
	Names        names.Set
	Test, Enable edit.ID   // Added inputs.
	Ins          []edit.ID // Likewise, one for each chain.
	Pulses       []edit.ID // Likewise, under SelfTest: each asserts sets and resets, and no two may at once.
	Clock        edit.ID   // That of the added cells, or None if there is no chain.
	ImpliedClock edit.ID   // The input that was added for flip-flops that had none, or None.
	Spare        []edit.ID
	// Sets gives, for each input of the source that a cell stands in for, that cell's state.
	Sets map[netlist.Net]edit.ID
	// Behind gives, under SelfTest, the multiplexer behind each port that has one.
	Behind map[netlist.Net]edit.ID
	// Unsettled are the nets of the source that lead to no data, and so may still read what no chain sets.
	Unsettled  []netlist.Net
	Violations []trace.Violation
}

// role is what becomes of a cell of the source.
type role uint8

const (
	untouched   role = iota
	scanned          // A flip-flop in a chain.
	transparent      // A latch that is held open.
	gating           // The latch of a clock gate that is forced on.
	bypassed         // Anything else, whose inputs are captured and whose outputs are replaced.
)

type stitcher struct {
	*Scanned
	opt   Options
	n     *netlist.Netlist
	plain *fold.Circuit // The source with no input held.
	roles []role        // By cell.
	first []int         // By cell: the output of the netlist that its first input is.

	clocks
	made     map[gateKey]edit.ID
	sure     map[netlist.Net]edit.ID // For a bus that may float, the gate that makes it 0 then.
	wrappers []edit.ID               // The states of the added cells.
	watched  []watch

	shownAtPort map[netlist.Net]bool // Nil until it is needed.
}

// Insert adds chains to a draft, which may hold test points but no other change.
func Insert(d *edit.Draft, opt Options) (*Scanned, error) {
	s, own := newStitcher(d, edit.DraftNames(d), opt), len(d.Gates)
	s.findClocks()
	s.addControls()
	resets := s.findPortResets()
	s.substitute(own, s.replaceSources(resets))
	err := s.guardBuses()
	if err != nil {
		return nil, err
	}
	s.fixClocks()
	s.fixResets(resets)
	s.watchRest()
	return s.Scanned, s.makeChains(s.TakeOutputs())
}

func newStitcher(d *edit.Draft, taken names.Set, opt Options) *stitcher {
	s := &stitcher{
		Scanned: &Scanned{Draft: d, Names: taken, Sets: map[netlist.Net]edit.ID{}, Behind: map[netlist.Net]edit.ID{}, Clock: netlist.None, ImpliedClock: netlist.None},
		opt:     opt, n: d.Source, plain: fold.New(d.Source, nil), made: map[gateKey]edit.ID{}, sure: map[netlist.Net]edit.ID{},
	}
	s.castCells()
	return s
}

func (s *stitcher) castCells() {
	s.roles, s.first = make([]role, len(s.n.Cells())), make([]int, len(s.n.Cells()))
	next := edit.PrimaryOutputs(s.n)
	for k := range s.n.Cells() {
		cell := &s.n.Cells()[k]
		s.first[k], next = next, next+len(cell.Inputs)
		isForced := slices.ContainsFunc(cell.Rules, func(r netlist.Rule) bool { return r.Async && r.When == netlist.Always })
		switch load := loadRule(cell); {
		case s.opt.DontScan[k]:
		case isForced || load < 0:
			s.roles[k] = bypassed
		case cell.Kind == netlist.FlipFlop:
			s.roles[k] = scanned
		case cell.Rules[load].When == netlist.Always && (load == 0 || cell.Rules[load-1].Async) && !s.sharesClock(k):
			s.roles[k] = transparent
		default:
			s.roles[k] = bypassed
		}
	}
}

// loadRule returns the last rule by which a cell's clock can store a pin, or -1.
func loadRule(cell *netlist.Cell) int {
	load := -1
	for i, r := range cell.Rules {
		if !r.Async && r.Do == netlist.Load {
			load = i
		}
		if r.When == netlist.Always {
			break
		}
	}
	return load
}

func (s *stitcher) state(cell int) netlist.Net { return s.n.Cells()[cell].Outputs[0].Net }

// pin returns what an input of a cell of the source now reads.
func (s *stitcher) pin(cell, pin int) edit.ID { return s.Outputs[s.first[cell]+pin].Net }

// isInside reports whether a net is driven by a gate of the library cell that a state is in, for that state's use or its own.
func (s *stitcher) isInside(net, state netlist.Net) bool {
	if int(net) < s.n.NumInputs() || int(net) >= s.n.NumNets() {
		return false
	}
	own, ok := s.n.Site(state)
	other, _ := s.n.Site(net)
	return ok && own.Instance == other.Instance
}

// isLine reports whether an input of a flip-flop or latch is a line inside its cell, and no pin.
func (s *stitcher) isLine(cell, pin int) bool {
	c := &s.n.Cells()[cell]
	if c.Kind == netlist.BlackBox || !s.isInside(c.Inputs[pin].Net, s.state(cell)) {
		return false
	}
	own, _ := s.n.Site(s.state(cell))
	driver, _ := s.n.Site(c.Inputs[pin].Net)
	return driver.Out == own.Pins[pin]
}

// readsPin reports whether a gate inside a cell reads something from outside it, which may be the cell's own output.
func (s *stitcher) readsPin(gate netlist.Net, pin int, state netlist.Net) bool {
	in := s.n.Fanins(gate)[pin]
	if in != state && !s.isInside(in, state) {
		return true
	}
	site, _ := s.n.Site(gate)
	return s.opt.Library.HasInput(s.plain.Owner(fold.Of(state)), site.Pins[pin])
}

// sharesClock reports whether a gate of a latch's cell reads its clock, as in a clock gate.
func (s *stitcher) sharesClock(cell int) bool {
	clock := s.n.Cells()[cell].Clock
	return clock != netlist.None && slices.ContainsFunc(s.n.Fanouts(s.state(cell)), func(gate netlist.Net) bool {
		return s.isInside(gate, s.state(cell)) && slices.Contains(s.n.Fanins(gate), clock)
	})
}

func (s *stitcher) addControls() {
	mode := "test_mode"
	if s.opt.SelfTest {
		mode = "selftest"
	}
	s.Test = s.AddInput(s.Names.FreshIdentifier(mode))
	s.Enable = s.AddInput(s.Names.FreshIdentifier(map[bool]string{false: "scan_enable", true: "selftest_shift"}[s.opt.SelfTest]))
}

func (s *stitcher) note(v trace.Violation) { s.Violations = append(s.Violations, v) }
