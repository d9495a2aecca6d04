package fault

import "github.com/faultline-eda/faultline/netlist"

// Check fails if one of the faults is not a fault of n, as when it was listed for another netlist.
func Check(n *netlist.Netlist, faults ...Fault) error {
	exists := func(net netlist.Net) bool { return net >= 0 && int(net) < n.NumNets() }
	for _, f := range faults {
		ok := exists(f.Net) && f.Kind <= NorBridge
		if ok && f.Kind.IsBridge() {
			ok = exists(f.Other) && f.Other != f.Net && f.Pin == NoPin
		} else if ok {
			ok = f.Pin >= NoPin && int(f.Pin) < len(n.Fanins(f.Net))
		}
		if !ok {
			return netlist.Errorf(netlist.Position{}, "%s has no fault %+v", n.Name(), f)
		}
	}
	return nil
}
