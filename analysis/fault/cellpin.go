package fault

import (
	"iter"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// cellPin is a pin of an instance. With no pin, it only says that the instance exists.
type cellPin struct{ instance, pin string }

// indexPins lists the faults at 0 of each pin. The input of a flip-flop has none of its own, but
// where nothing else reads its net, that net's are its.
func (p *Parser) indexPins() map[cellPin][]Fault {
	n, pins := p.n, map[cellPin][]Fault{}
	add := func(site netlist.Site, pin string, f Fault) {
		pins[cellPin{site.Instance, pin}] = append(pins[cellPin{site.Instance, pin}], f)
	}
	for net := range netlist.Net(n.NumNets()) {
		if site, ok := n.Site(net); ok {
			pins[cellPin{site.Instance, ""}] = nil
			add(site, site.Out, OnNet(net, false))
			for pin := range n.Fanins(net) {
				add(site, site.Pins[pin], OnPin(net, pin, false))
			}
		}
	}
	shown := make([]int, n.NumNets())
	for _, o := range n.Outputs() {
		shown[o.Net]++
	}
	for at, net := range stateInputs(n) {
		if shown[net] == 1 && len(n.Fanouts(net)) == 0 {
			pins[at] = append(pins[at], OnNet(net, false))
		}
	}
	return pins
}

// byCellPin reads "instance/pin/value". If the design has no cells, or the name another form, it fails with the given error.
func (p *Parser) byCellPin(name string, otherwise error) ([]Fault, error) {
	parts := strings.Split(name, "/")
	last := len(parts) - 1
	if last < 2 || parts[last] != "0" && parts[last] != "1" || len(p.pins()) == 0 {
		return nil, otherwise
	}
	path := strings.Join(parts[:last-1], "/")
	instance, ok := p.instance(path)
	if !ok {
		return nil, netlist.Errorf(netlist.Position{}, "%s has no cell instance %q, and no net %q", p.n.Name(), path, path+"/"+parts[last-1]).
			WithHint("write an instance with its path, as in u1.U12/A/1; syndrome --json lists every stuck-at fault")
	}
	at := cellPin{instance, parts[last-1]}
	faults := slices.Clone(p.pins()[at])
	if len(faults) == 0 {
		return nil, p.noFaultOn(at, parts[last])
	}
	for i := range faults {
		faults[i].Kind = Kind(parts[last][0] - '0')
	}
	return faults, nil
}

// instance finds a path as it is written, then without Verilog's escapes, then with the slashes that timing tools put between levels.
func (p *Parser) instance(path string) (string, bool) {
	bare := strings.NewReplacer(`\`, "", " ", "").Replace(path)
	for _, name := range []string{path, bare, strings.ReplaceAll(bare, "/", ".")} {
		if _, ok := p.pins()[cellPin{name, ""}]; ok {
			return name, true
		}
	}
	return "", false
}

// noFaultOn says what to name in the place of a pin that has no fault.
func (p *Parser) noFaultOn(at cellPin, value string) error {
	err := netlist.Errorf(netlist.Position{}, "instance %q has no fault of its own on a pin %q", at.instance, at.pin)
	for site, net := range stateInputs(p.n) {
		if site == at {
			return err.WithHint("it shares its net with other pins, and the net's fault is %s", OnNet(net, value == "1").Name(p.n))
		}
	}
	var others []string
	for other := range p.pins() {
		if other.instance == at.instance && other.pin != "" {
			others = append(others, other.pin)
		}
	}
	slices.Sort(others)
	return err.WithHint("those that have one are %s; a clock or supply pin has none", strings.Join(others, ", "))
}

// stateInputs yields each data, enable, set and reset pin of a library flip-flop, and the net on it.
func stateInputs(n *netlist.Netlist) iter.Seq2[cellPin, netlist.Net] {
	return func(yield func(cellPin, netlist.Net) bool) {
		for _, c := range n.Cells() {
			for i := 0; c.Kind != netlist.BlackBox && i < len(c.Inputs); i++ {
				site, ok := n.Site(c.Outputs[0].Net)
				if ok && !yield(cellPin{site.Instance, site.Pins[i]}, c.Inputs[i].Net) {
					return
				}
			}
		}
	}
}
