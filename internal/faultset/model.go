package faultset

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/fault"
)

// The fault models that have no [fault.Kind].
const (
	Stuck         = "stuck"
	Double        = "double"
	Internal      = "internal" // Beside the faults of the inputs, the stuck-at faults of all other lines.
	Outputs       = "outputs"
	OutputBridges = "output-bridges"
)

// models are those that every job takes. A bridge is at the index of its kind.
var models = []string{Stuck, Double, "and", "or", "nand", "nor"}

// ParseModels returns the named models, each once and in the usual order. No name means Stuck.
// It also takes the extra models, which come last.
func ParseModels(names []string, extra ...string) ([]string, error) {
	chosen := map[string]bool{Stuck: len(names) == 0}
	all := slices.Concat(models, extra)
	for _, name := range names {
		tidy := strings.ToLower(strings.TrimSpace(name))
		if !slices.Contains(all, tidy) {
			return nil, usagef("--faults: there is no model %q", name).WithHint("choose among %s", strings.Join(all, ", "))
		}
		chosen[tidy] = true
	}
	chosen[Stuck] = chosen[Stuck] || chosen[Internal]
	return slices.DeleteFunc(all, func(name string) bool { return !chosen[name] }), nil
}

// BridgeKind returns the kind of the faults of a model such as "and".
func BridgeKind(model string) fault.Kind { return fault.Kind(slices.Index(models, model)) }

// ModelOf returns the model of faults that are present at once.
func ModelOf(members []fault.Fault) string {
	switch {
	case len(members) > 1:
		return Double
	case members[0].Kind.IsBridge():
		return models[members[0].Kind]
	}
	return Stuck
}
