package esop

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

// Kind is a class of forms. Each includes the next, and its rule holds across all outputs.
type Kind uint8

// The kinds, from the freest.
const (
	ESOP Kind = iota // Any cubes.
	GRM              // Generalised Reed-Muller: at most one cube for each set of inputs.
	FPRM             // Fixed polarity: no input is both plain and complemented.
	PPRM             // Positive polarity: no input is complemented.
)

var kindNames = []string{"esop", "grm", "fprm", "pprm"}

// String returns the name that [ParseKind] reads.
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "kind(" + strconv.Itoa(int(k)) + ")"
}

// ParseKind reads "esop", "grm", "fprm" or "pprm".
func ParseKind(name string) (Kind, error) {
	k := slices.Index(kindNames, name)
	if k < 0 {
		return 0, netlist.Errorf(netlist.Position{}, "unknown form %q", name).WithHint("choose esop, grm, fprm or pprm")
	}
	return Kind(k), nil
}
