package job

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

var (
	scanEnableName = regexp.MustCompile(`(?i)scan_?en|^test_se$`)
	testModeName   = regexp.MustCompile(`(?i)^(test|scan)_?mode`)
	bitOfRegister  = regexp.MustCompile(`(\[-?\d+\])?(\$state)?$`)
)

// surveyor counts, for each net, the faults that a practical syndrome test misses. A nil one counts nothing.
type surveyor struct {
	n              *netlist.Netlist
	faults, missed []int32
}

func newSurveyor(n *netlist.Netlist, wanted bool) *surveyor {
	if !wanted {
		return nil
	}
	return &surveyor{n, make([]int32, n.NumNets()), make([]int32, n.NumNets())}
}

func (s *surveyor) add(d syndrome.Decision) {
	if s == nil || d.Verdict == syndrome.Redundant {
		return
	}
	s.faults[d.Fault.Net]++
	if d.Verdict != syndrome.Testable || d.Impractical {
		s.missed[d.Fault.Net]++
	}
}

func (s *surveyor) survey() *api.Survey {
	if s == nil {
		return nil
	}
	survey := &api.Survey{ScanEnable: s.inputLike(scanEnableName), TestMode: s.inputLike(testModeName)}
	for _, c := range s.n.Cells() {
		survey.FlipFlops += bit(c.Kind == netlist.FlipFlop)
	}
	sinks := nearestSinks(s.n)
	survey.BlindSpots = api.BlindSpots{
		Modules:   s.worst(func(net netlist.Net) string { return s.module(net, sinks[net]) }),
		Registers: s.worst(func(net netlist.Net) string { return cmp.Or(sinks[net], &sink{name: "(none)"}).name }),
		Instances: s.worst(s.instance),
	}
	return survey
}

// inputLike returns the first one-bit input that has such a name, and that something reads.
func (s *surveyor) inputLike(name *regexp.Regexp) string {
	for _, p := range s.n.Ports() {
		if !p.Output && len(p.Bits) == 1 && name.MatchString(p.Name) && len(s.n.Fanouts(p.Bits[0])) > 0 {
			return p.BitName(0)
		}
	}
	return ""
}

// worst returns the groups of nets with the most missed faults.
func (s *surveyor) worst(groupOf func(netlist.Net) string) []api.BlindSpot {
	const listed = 10
	spots, place := []api.BlindSpot{}, map[string]int{}
	for net, faults := range s.faults {
		name := groupOf(netlist.Net(net))
		i, seen := place[name]
		if !seen {
			i, place[name] = len(spots), len(spots)
			spots = append(spots, api.BlindSpot{Name: name})
		}
		spots[i].Faults += int(faults)
		spots[i].Missed += int(s.missed[net])
	}
	spots = slices.DeleteFunc(spots, func(spot api.BlindSpot) bool { return spot.Missed == 0 })
	slices.SortFunc(spots, func(a, b api.BlindSpot) int { return cmp.Or(b.Missed-a.Missed, strings.Compare(a.Name, b.Name)) })
	return slices.Clone(spots[:min(len(spots), listed)])
}

func (s *surveyor) instance(net netlist.Net) string {
	site, mapped := s.n.Site(net)
	if mapped {
		return site.Instance
	}
	return s.n.NetName(net)
}

// module returns the path in a gate's name. Flattening leaves paths only on some nets, so a cell,
// or a gate that a synthesiser named, is then put with the register that it feeds.
func (s *surveyor) module(net netlist.Net, fed *sink) string {
	name := s.instance(net)
	path := pathOf(name)
	_, mapped := s.n.Site(net)
	if path == "" && fed != nil && (mapped || strings.IndexAny(name, "_$") == 0) {
		path = fed.flattenedFrom
	}
	return cmp.Or(path, s.n.Name())
}

// pathOf returns "u1.u2" for "u1.u2.x", and likewise with slashes. What follows a '$' is a tool's, and may hold a file's name.
func pathOf(name string) string {
	name, _, _ = strings.Cut(name, "$")
	return name[:max(strings.LastIndexAny(name, "./"), 0)]
}

// sink is a register, a black box or an output port.
type sink struct {
	name          string
	flattenedFrom string // The path in its name, if its instance has lost that.
}

// nearestSinks returns the sink that each net reaches through the fewest gates, or nil. A state is its own register's.
func nearestSinks(n *netlist.Netlist) []*sink {
	sinks := make([]*sink, n.NumNets())
	var queue []netlist.Net
	reach := func(net netlist.Net, s *sink) {
		if sinks[net] == nil {
			sinks[net] = s
			queue = append(queue, net)
		}
	}
	ofCell := make([]sink, len(n.Cells()))
	for i, c := range n.Cells() {
		s := &ofCell[i]
		s.name = cmp.Or(c.Name, c.Type)
		if c.Kind != netlist.BlackBox || c.Type == netlist.LoopType {
			s.name = bitOfRegister.ReplaceAllString(n.NetName(c.Outputs[0].Net), "")
		}
		if pathOf(c.Name) == "" {
			s.flattenedFrom = pathOf(s.name)
		}
		for _, pin := range c.Outputs {
			reach(pin.Net, s)
		}
	}
	for i, c := range n.Cells() {
		for _, pin := range c.Inputs {
			reach(pin.Net, &ofCell[i])
		}
	}
	for _, o := range n.Outputs() {
		reach(o.Net, &sink{name: bitOfRegister.ReplaceAllString(o.Name, "")})
	}
	for i := 0; i < len(queue); i++ {
		for _, fanin := range n.Fanins(queue[i]) {
			reach(fanin, sinks[queue[i]])
		}
	}
	return sinks
}
