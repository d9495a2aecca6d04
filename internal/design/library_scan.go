package design

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// scanVersion is a cell that can stand in for a flip-flop, and has two more inputs.
type scanVersion struct {
	*Module
	enable, in          string
	enableLow, inverted bool
}

// ScanVersion reports whether the library has a scan version of one of the netlist's cells, and whether the state of
// that stores the complement of its scan input. The chip must have been kept.
func (c *Chip) ScanVersion(cell int) (ok, inverted bool) {
	version := c.scanVersion(cell)
	return version != nil, version != nil && version.inverted
}

// HasInput reports whether the cell that a flip-flop or latch of the netlist is in has an input pin of some name.
func (c *Chip) HasInput(cell int, pin string) bool {
	frame := c.Cells[cell].Frame
	return frame > 0 && slices.ContainsFunc(c.Frames[frame].Module.Ports, func(p Port) bool { return p.Dir == In && p.Name == pin })
}

func (c *Chip) scanVersion(cell int) *scanVersion {
	home := c.Cells[cell]
	if home.Part < 0 || home.Frame <= 0 || !c.Frames[home.Frame].Module.Library {
		return nil
	}
	m, l := c.Frames[home.Frame].Module, c.Library
	version, known := l.scanVersions[m]
	if !known {
		version = l.findScanVersion(m)
		l.scanVersions[m] = version
	}
	return version
}

// findScanVersion goes by function, since not every library has test_cell groups. Names end in the drive strength.
func (l *Library) findScanVersion(m *Module) (best *scanVersion) {
	plain := newStorageCell(m)
	if plain == nil || m.Storage[0].Kind != netlist.FlipFlop || !m.Storage[0].alwaysLoads() {
		return nil
	}
	for _, c := range l.tabulated() {
		version := c.asScanVersionOf(plain)
		if version != nil && (best == nil || cmp.Or(commonSuffix(best.Name, m.Name)-commonSuffix(c.Name, m.Name), cmp.Compare(c.Area, best.Area)) < 0) {
			best = version
		}
	}
	return best
}

// alwaysLoads reports whether the only rule that waits for the clock is an unconditional load.
func (s *Storage) alwaysLoads() bool {
	first := slices.IndexFunc(s.Branches, func(b Branch) bool { return !b.Async })
	return first >= 0 && s.Branches[first] == Load(s.Branches[first].From)
}

func commonSuffix(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[len(a)-1-length] == b[len(b)-1-length] {
		length++
	}
	return length
}

func (c *storageCell) asScanVersionOf(plain *storageCell) *scanVersion {
	w, added := make(wiring, len(c.inputs)), []int{}
	for pin, name := range c.inputs {
		w[pin].signal = slices.Index(plain.inputs, name)
		if w[pin].signal < 0 {
			added = append(added, pin)
		}
	}
	lacks := func(name string) bool { return !slices.Contains(c.outputs, name) }
	if c.Storage[0].Kind != netlist.FlipFlop || len(added) != 2 || len(c.inputs) != len(plain.inputs)+2 || slices.ContainsFunc(plain.outputs, lacks) {
		return nil
	}
	for pair := range wirings(2, 2) {
		for i, f := range pair {
			w[added[i]] = feed{len(plain.inputs) + f.signal, f.inverted}
		}
		if c.scans(plain, w) {
			enable := pair[0].signal // The enable is signal 0, so this is its place in the pair.
			return &scanVersion{c.Module, c.inputs[added[enable]], c.inputs[added[1-enable]], pair.inverts(0), pair.inverts(1)}
		}
	}
	return nil
}

// scans reports whether a cell is a plain one behind a multiplexer. The signals are that one's inputs, the enable, and the scan input.
func (c *storageCell) scans(plain *storageCell, w wiring) bool {
	own := len(plain.inputs)
	for values := range uint(4) << own {
		for _, state := range []bool{false, true} {
			got, want := c.at(w.point(values), state), plain.at(values&(1<<own-1), state)
			if isSet(values, own) && !want.forced {
				want.next = isSet(values, own+1)
			}
			if got.clocked != want.clocked || got.forced != want.forced || got.next != want.next {
				return false
			}
			for i, name := range plain.outputs {
				if isSet(want.shown, i) != isSet(got.shown, slices.Index(c.outputs, name)) {
					return false
				}
			}
		}
	}
	return true
}
