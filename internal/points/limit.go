package points

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// modelBytes returns about how much one copy of a model's rows takes, which is also the most that a trial adds.
func modelBytes(n *netlist.Netlist, length int) float64 {
	rows := fault.CountStuckAt(n)/2 + 2*n.NumNets() + 512
	return float64(rows) * (float64(length)/8 + 64)
}

// fixedCopies is the model of the search, that of exact simulation, and the rest of a run.
const fixedCopies = 3

// Fits returns a limit error if so many vectors on n need more than so many bytes.
func Fits(n *netlist.Netlist, length int, memory int64) error {
	need := (fixedCopies + 1) * modelBytes(n, length)
	if need <= float64(memory) {
		return nil
	}
	return netlist.Limitf(netlist.Position{}, "fitting %d gates to %d vectors needs about %.0f MB, and the memory budget is %d MB",
		n.NumGates(), length, need/1e6, memory/1e6).WithHint("raise --memory, or lower --length")
}

// mostWorkers returns how many trials there is memory for, with a quarter left to the collector.
func mostWorkers(n *netlist.Netlist, length int, memory int64) int {
	return int(max(min(0.75*float64(memory)/modelBytes(n, length)-fixedCopies, 1024), 1))
}
