package fault

import (
	"strconv"
	"strings"
	"sync"

	"github.com/faultline-eda/faultline/netlist"
)

var bridgeNames = [...]string{AndBridge: "and", OrBridge: "or", NandBridge: "nand", NorBridge: "nor"}

// Name returns "net/0" for a stuck net, "net.2/1" for a stuck pin, or "and(a,b)" for a bridge.
// A net whose own name could be misread, such as net.2, is escaped as in Verilog: `\net.2 /1`.
func (f Fault) Name(n *netlist.Netlist) string {
	name := n.NetName(f.Net)
	if f.Kind.IsBridge() {
		return bridgeNames[f.Kind] + "(" + bridgeEnd(name) + "," + bridgeEnd(n.NetName(f.Other)) + ")"
	}
	if _, _, looksLikePin := cutPin(name); looksLikePin {
		name = escape(name)
	}
	value := "/0"
	if f.Kind == Stuck1 {
		value = "/1"
	}
	if f.Pin == NoPin {
		return name + value
	}
	return name + "." + strconv.Itoa(int(f.Pin)) + value
}

func escape(name string) string { return `\` + name + " " }

func bridgeEnd(name string) string {
	if strings.Contains(name, ",") {
		return escape(name)
	}
	return name
}

// cutPin splits "net.2" into the net and the digits.
func cutPin(site string) (net, digits string, ok bool) {
	dot := len(site) - 1
	for dot >= 0 && site[dot] >= '0' && site[dot] <= '9' {
		dot--
	}
	if dot < 0 || dot == len(site)-1 || site[dot] != '.' {
		return site, "", false
	}
	return site[:dot], site[dot+1:], true
}

// Parser reads the names of one netlist's faults.
type Parser struct {
	n    *netlist.Netlist
	nets map[string]netlist.Net
	pins func() map[cellPin][]Fault
}

// NewParser returns a parser that knows the nets of n by their names and aliases. Time is O(nets).
func NewParser(n *netlist.Netlist) *Parser {
	p := &Parser{n: n, nets: make(map[string]netlist.Net, n.NumNets())}
	p.pins = sync.OnceValue(p.indexPins)
	for _, labels := range [][]netlist.Label{n.Aliases(), n.Outputs()} {
		for _, l := range labels {
			p.nets[l.Name] = l.Net
		}
	}
	for net := range netlist.Net(n.NumNets()) {
		p.nets[n.NetName(net)] = net
	}
	return p
}

// Parse is the inverse of [Fault.Name]. It also takes the names that [Parser.ParseAll] does, and then returns
// the first fault. Its error is a [*netlist.Error] with no position.
func (p *Parser) Parse(name string) (Fault, error) {
	faults, err := p.ParseAll(name)
	if err != nil {
		return Fault{}, err
	}
	return faults[0], nil
}

// ParseAll also takes a stuck pin of a library cell, as in "u1.U12/A/1". That is several faults if
// several gates of the cell read the pin, as the two of an adder do.
func (p *Parser) ParseAll(name string) ([]Fault, error) {
	f, err := p.byNets(name)
	if err != nil {
		return p.byCellPin(name, err)
	}
	return []Fault{f}, nil
}

func (p *Parser) byNets(name string) (Fault, error) {
	if site, zero := strings.CutSuffix(name, "/0"); zero {
		return p.stuck(site, false)
	}
	if site, one := strings.CutSuffix(name, "/1"); one {
		return p.stuck(site, true)
	}
	for kind := AndBridge; kind <= NorBridge; kind++ {
		if ends, ok := strings.CutPrefix(name, bridgeNames[kind]+"("); ok && strings.HasSuffix(ends, ")") {
			return p.bridge(kind, ends[:len(ends)-1])
		}
	}
	return Fault{}, netlist.Errorf(netlist.Position{}, "%q is not the name of a fault", name).
		WithHint("write net/0 for a stuck net, net.2/1 for a stuck pin of its gate, U12/A/1 for a pin of a cell, or and(a,b) for a bridge")
}

func (p *Parser) stuck(site string, one bool) (Fault, error) {
	name, digits, isPin := cutPin(site)
	net, err := p.net(name)
	if err != nil {
		if _, whole := p.nets[site]; whole {
			err = err.WithHint("the net %q is written %s in a fault's name", site, escape(site))
		}
		return Fault{}, err
	}
	if !isPin {
		return OnNet(net, one), nil
	}
	pins := len(p.n.Fanins(net))
	if pin, err := strconv.Atoi(digits); err == nil && pin < pins {
		return OnPin(net, pin, one), nil
	}
	return Fault{}, netlist.Errorf(netlist.Position{}, "the gate that drives %q has no pin %s", name, digits).
		WithHint("it has %d, counted from 0", pins)
}

func (p *Parser) bridge(kind Kind, ends string) (Fault, error) {
	first, second, _ := strings.Cut(ends, ",")
	if escaped, rest, ok := strings.Cut(ends, " ,"); ok {
		first, second = escaped+" ", rest
	}
	a, err := p.net(first)
	if err != nil {
		return Fault{}, err
	}
	b, err := p.net(second)
	if err != nil {
		return Fault{}, err
	}
	if a == b {
		return Fault{}, netlist.Errorf(netlist.Position{}, "a bridge joins two nets, but %q and %q are one", first, second)
	}
	return Bridge(kind, a, b), nil
}

func (p *Parser) net(name string) (netlist.Net, *netlist.Error) {
	if len(name) > 2 && name[0] == '\\' && name[len(name)-1] == ' ' {
		name = name[1 : len(name)-1]
	}
	if net, ok := p.nets[name]; ok {
		return net, nil
	}
	return netlist.None, netlist.Errorf(netlist.Position{}, "%s has no net %q", p.n.Name(), name).
		WithHint("syndrome --json lists every stuck-at fault by name")
}
