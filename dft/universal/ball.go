package universal

import (
	"math/big"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// The largest ball, in patterns and in bits.
const (
	maxBall     = 1 << 22
	maxBallBits = 1 << 28
)

// BallSize returns the number of patterns of so many inputs within a distance of one.
func BallSize(inputs, radius int) *big.Int {
	size, shell := new(big.Int), big.NewInt(1)
	for r := range min(radius, inputs) + 1 {
		size.Add(size, shell)
		shell.Quo(shell.Mul(shell, big.NewInt(int64(inputs-r))), big.NewInt(int64(r+1)))
	}
	return size
}

// Ball returns the patterns within radius of the complement of polarity, nearest first. They detect every
// fault that changes fewer than 2^(radius+1) of an output's Reed-Muller coefficients at that polarity.
// It fails with a [*netlist.Error] if they are too many to write.
func Ball(polarity []bool, radius int) (*sim.Vectors, error) {
	size := BallSize(len(polarity), radius)
	if limit := min(maxBall, maxBallBits/max(len(polarity), 1)); size.Cmp(big.NewInt(int64(limit))) > 0 {
		count := size.String()
		if !size.IsInt64() {
			count = "about " + new(big.Float).SetInt(size).Text('g', 3)
		}
		return nil, netlist.Limitf(netlist.Position{}, "the ball of radius %d has %s of the 2^%d patterns, and the limit is %d",
			radius, count, len(polarity), limit).WithHint("give a smaller --radius, and let the top-up do the rest; or use atpg")
	}
	vs, row := sim.NewVectors(len(polarity)), make([]bool, len(polarity))
	for flipped := range sets.Subsets(len(row), 0, radius) {
		for i, complemented := range polarity {
			row[i] = !complemented
		}
		for _, i := range flipped {
			row[i] = polarity[i]
		}
		vs.Append(row)
	}
	return vs, nil
}
