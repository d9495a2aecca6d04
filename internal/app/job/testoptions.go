package job

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/netlist"
)

func (r *run) scanLimits(effort int) scan.Limits {
	return scan.Limits{Effort: effort, Jobs: r.jobs, Memory: r.memory, Progress: r.stages()}
}

// inputPort returns the one bit of an input port that a flag names.
func (r *run) inputPort(flag, name string) (netlist.Net, error) {
	var ports []string
	supplies := edit.Supplies(r.n)
	for _, port := range r.n.Ports() {
		for i, net := range port.Bits {
			if _, isSupply := supplies[net]; port.Output || isSupply {
				continue
			}
			if port.BitName(i) == name {
				return net, nil
			}
			ports = append(ports, port.BitName(i))
		}
	}
	return netlist.None, usagef("%s: %s has no one-bit input port %q", flag, r.n.Name(), name).WithHint("its inputs are %s", some(ports))
}

func (r *run) clockPort(name string) (netlist.Net, error) {
	if name == "" {
		return netlist.None, nil
	}
	if _, held := r.header.Held[name]; held {
		return netlist.None, usagef("--clock: %q is held by --hold", name)
	}
	return r.inputPort("--clock", name)
}

// warnOfFights is for chains that are not ours, where nothing keeps a state from turning on two drivers.
func (r *run) warnOfFights() {
	at := slices.IndexFunc(r.hazards, func(h faultset.Hazard) bool { return h.Fights != atpg.Undetectable })
	if at >= 0 {
		bus := r.hazards[at].Bus
		r.header.Warnings = append(r.header.Warnings,
			netlist.Errorf(r.n.Position(bus), "nothing is inserted, so the patterns may turn on two drivers of the bus %q", r.n.NetName(bus)).
				WithHint("make sure that the design's own test mode prevents that, or leave out --existing"))
	}
}
