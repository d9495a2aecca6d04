package faultset

import (
	"context"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

const bytesPerFault = 400 // With its name, in the result and in its JSON.

// pair is a double fault, or a bridge twice.
type pair [2]fault.Fault

func (s *Set) add(p pair) {
	if p[0].Kind.IsBridge() {
		s.Singles = append(s.Singles, p[0])
	} else {
		s.Groups = append(s.Groups, []fault.Fault{p[0], p[1]})
	}
}

// List returns the faults of some models. If sample is positive, it takes about so many of each model on two nets.
// If ctx ends while those are listed, it returns its error.
func List(ctx context.Context, n *netlist.Netlist, models []string, sample int, seed uint64, memory int64) (*Set, error) {
	s := &Set{Netlist: n, Models: models, Sampled: map[string]bool{}}
	stuck, random := fault.StuckAt(n), rand.New(rand.NewPCG(seed, 1))
	var onNets []fault.Fault
	if !slices.Equal(models, []string{Stuck}) {
		onNets = slices.DeleteFunc(slices.Clone(stuck), func(f fault.Fault) bool { return f.Pin != fault.NoPin })
	}
	nets := int64(len(onNets) / 2)
	for _, model := range models {
		if model == Stuck {
			s.Singles = stuck
			continue
		}
		most := 2 * nets * (nets - 1)
		if model != Double {
			most /= 4
		}
		take := most
		if sample > 0 && int64(sample) < most {
			take, s.Sampled[model] = int64(sample), true
		}
		if room := memory / bytesPerFault; int64(s.Len())+take > room {
			return nil, netlist.Limitf(netlist.Position{}, "%s has up to %d faults of the model %q, but the memory holds %d in all", n.Name(), most, model, room).
				WithHint("take some with --sample 100000, name those that the layout allows with --fault-list, or raise --memory")
		}
		gap := everyPair
		if take < most {
			gap = randomGaps(random, float64(take)/float64(most))
		}
		all := doublesOf(onNets, gap)
		if model != Double {
			all = bridgesOf(ctx, n, onNets, BridgeKind(model), gap)
		}
		for p := range all {
			if ctx.Err() != nil {
				break
			}
			s.add(p)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	s.Reset()
	return s, nil
}

// OnPorts returns a set for each model, as tests of a device's pins have them: on the inputs that carry faults,
// but for the models Internal, Outputs and OutputBridges.
func OnPorts(n *netlist.Netlist, models []string, memory int64) (sets []*Set, err error) {
	stuck := fault.StuckAt(n)
	onInputs := stuck[:sort.Search(len(stuck), func(i int) bool { return int(stuck[i].Net) >= n.NumInputs() })]
	for _, model := range models {
		s := &Set{Netlist: n, Models: []string{model}}
		switch pairs := int64(len(onInputs)) * int64(len(onInputs)) / 2; {
		case model == Stuck:
			s.Singles = onInputs
		case model == Internal:
			s.Singles = stuck[len(onInputs):]
		case model == Outputs || model == OutputBridges:
			s.Singles = onOutputs(n, model)
		case pairs*bytesPerFault > memory:
			return nil, netlist.Limitf(netlist.Position{}, "the faults on pairs of %d inputs do not fit the memory budget", len(onInputs)/2).
				WithHint("use --faults stuck, or keep fewer inputs with --only")
		default:
			for p := range doublesOf(onInputs, everyPair) {
				if model == Double {
					s.add(p)
				} else if p[0].Kind == fault.Stuck0 && p[1].Kind == fault.Stuck0 {
					s.add(pair{fault.Bridge(BridgeKind(model), p[0].Net, p[1].Net)})
				}
			}
		}
		s.Reset()
		sets = append(sets, s)
	}
	return sets, nil
}

func onOutputs(n *netlist.Netlist, model string) (faults []fault.Fault) {
	var nets []netlist.Net
	for _, o := range n.Outputs() {
		nets = append(nets, o.Net)
	}
	slices.Sort(nets)
	nets = slices.Compact(nets)
	for i, net := range nets {
		if model == Outputs {
			faults = append(faults, fault.OnNet(net, false), fault.OnNet(net, true))
			continue
		}
		for _, earlier := range nets[:i] {
			// An AND and an OR bridge of two outputs show under the same patterns.
			faults = append(faults, fault.Bridge(fault.AndBridge, earlier, net))
		}
	}
	return faults
}
