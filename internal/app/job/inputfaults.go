package job

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// internalModel adds the stuck-at faults of all other lines to those of the inputs.
const internalModel = "internal"

// parseInputModels is parseModels with no default. It also takes the extra models, which come last.
func parseInputModels(names []string, extra ...string) ([]string, error) {
	chosen := map[string]bool{}
	all := slices.Concat(modelNames, extra)
	for _, name := range names {
		tidy := strings.ToLower(strings.TrimSpace(name))
		if chosen[tidy] = true; !slices.Contains(all, tidy) {
			return nil, usagef("--faults: there is no model %q", name).WithHint("choose among %s", strings.Join(all, ", "))
		}
	}
	chosen[stuckModel] = chosen[stuckModel] || chosen[internalModel]
	return slices.DeleteFunc(all, func(name string) bool { return !chosen[name] }), nil
}

// inputFaults lists the faults of some models on the inputs that carry faults, model by model.
func (r *run) inputFaults(models []string) ([][]fault.Fault, error) {
	stuck := fault.StuckAt(r.n)
	onInputs := len(stuck)
	if at := slices.IndexFunc(stuck, func(f fault.Fault) bool { return int(f.Net) >= r.n.NumInputs() }); at >= 0 {
		onInputs = at
	}
	pairs := int64(onInputs) * int64(onInputs) / 2
	if slices.ContainsFunc(models, func(m string) bool { return m != stuckModel && slices.Contains(modelNames, m) }) && pairs*bytesPerFault > r.memory {
		return nil, netlist.Limitf(netlist.Position{}, "the faults on pairs of %d inputs do not fit the memory budget", onInputs/2).
			WithHint("use --faults stuck, or keep fewer inputs with --only")
	}
	var groups [][]fault.Fault
	for _, model := range models {
		switch model {
		case stuckModel:
			groups = slices.AppendSeq(groups, slices.Chunk(stuck[:onInputs], 1))
		case internalModel:
			groups = slices.AppendSeq(groups, slices.Chunk(stuck[onInputs:], 1))
		default:
			groups = appendPairs(groups, stuck[:onInputs], model)
		}
	}
	return groups, nil
}

func appendPairs(groups [][]fault.Fault, stuck []fault.Fault, model string) [][]fault.Fault {
	for i, f := range stuck {
		for _, g := range stuck[i+1:] {
			switch {
			case f.Net == g.Net || !slices.Contains(modelNames, model):
			case model == doubleModel:
				groups = append(groups, []fault.Fault{f, g})
			case f.Kind == fault.Stuck0 && g.Kind == fault.Stuck0:
				groups = append(groups, []fault.Fault{fault.Bridge(bridgeKindOf(model), f.Net, g.Net)})
			}
		}
	}
	return groups
}
