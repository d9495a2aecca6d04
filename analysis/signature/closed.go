package signature

import "github.com/faultline-eda/faultline/analysis/fault"

// lookup returns one output's Walsh coefficient of a mask.
type lookup func(mask uint64) int64

// underFaults returns a coefficient with some input faults present, from at most four good ones for
// each fault. Their masks have at most two more inputs.
func underFaults(r lookup, faults []fault.Fault, mask uint64) int64 {
	if len(faults) == 0 {
		return r(mask)
	}
	f, rest := faults[0], faults[1:]
	i := uint64(1) << f.Net
	if !f.Kind.IsBridge() {
		switch {
		case mask&i != 0:
			return 0
		case f.Kind == fault.Stuck0:
			return underFaults(r, rest, mask) + underFaults(r, rest, mask|i)
		default:
			return underFaults(r, rest, mask) - underFaults(r, rest, mask|i)
		}
	}
	j := uint64(1) << f.Other
	a := mask &^ (i | j)
	s, signs := (r(a|i)+r(a|j))/2, bridgeSigns[f.Kind]
	switch mask {
	case a:
		return r(a) + r(a|i|j) + signs.neither*s
	case a | i | j:
		return signs.both * s
	default:
		return signs.one * s
	}
}

// bridgeSigns is how the mean of the two first-order neighbours enters, by how many of the bridge's inputs a mask names.
var bridgeSigns = [...]struct{ neither, one, both int64 }{
	fault.AndBridge: {1, 1, -1}, fault.OrBridge: {-1, 1, 1}, fault.NandBridge: {-1, -1, 1}, fault.NorBridge: {1, -1, -1},
}
