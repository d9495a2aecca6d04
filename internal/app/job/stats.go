package job

import (
	"context"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Stats measures a design.
func Stats(ctx context.Context, req *api.StatsRequest, progress Progress) (*api.StatsResult, error) {
	r, err := start(ctx, "stats", req.Design, req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.checkOut(req.Out, ".json"); err != nil {
		return nil, err
	}
	n := r.n
	result := &api.StatsResult{
		Header: r.header, Inputs: []string{}, Outputs: []string{},
		Gates: n.NumGates(), GateKinds: map[string]int{}, Depth: n.Depth(), Faults: fault.CountStuckAt(n),
		Area: r.chip.Area, Mapped: r.chip.Mapped, Buses: len(n.Buses()),
		Clocks:   r.netNames(edit.Sources(n, edit.Clocks(n))),
		Resets:   r.netNames(edit.Sources(n, edit.Resets(n))),
		Supplies: r.netNames(slices.Sorted(maps.Keys(edit.Supplies(n)))),
	}
	for _, p := range n.Ports() {
		for i := range p.Bits {
			if p.Output {
				result.Outputs = append(result.Outputs, p.BitName(i))
			} else {
				result.Inputs = append(result.Inputs, p.BitName(i))
			}
		}
	}
	for _, c := range n.Cells() {
		if c.Kind != netlist.BlackBox {
			result.Latches++
		} else if c.Type != netlist.LoopType {
			result.BlackBoxes++
		}
	}
	for net := n.NumInputs(); net < n.NumNets(); net++ {
		result.GateKinds[n.Kind(netlist.Net(net)).String()]++
	}
	if err := r.addJSON(req.Out, result); err != nil {
		return nil, err
	}
	return result, r.finish()
}
