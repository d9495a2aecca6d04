package cones

import (
	"context"
	"math/bits"

	"github.com/faultline-eda/faultline/internal/cones/sums"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// Sums drives a view from one counter of few bits. An input is the XOR of the bits in its mask, which is 0 only
// if it is in no output's support. In every support the masks are linearly independent, so each output sees
// every pattern equally often.
func Sums(ctx context.Context, view *netlist.Netlist) (bits int, masks []uint64, err error) {
	bits, masks = sums.Assign(ctx, view.NumInputs(), count.Supports(view))
	switch {
	case masks != nil:
		return bits, masks, nil
	case ctx.Err() != nil:
		return 0, nil, ctx.Err()
	}
	return 0, nil, netlist.Limitf(netlist.Position{}, "no counter of up to %d bits was found that exhausts every output", sums.MaxBits).
		WithHint("cut the cones to a smaller support")
}

// Independent reports whether there is a mask for each input, and those in each output's support have full rank.
func Independent(view *netlist.Netlist, masks []uint64) bool {
	if len(masks) != view.NumInputs() {
		return false
	}
	for _, support := range view.Supports() {
		var basis [65]uint64 // By length.
		for _, input := range support {
			mask := masks[input]
			for basis[bits.Len64(mask)] != 0 {
				mask ^= basis[bits.Len64(mask)]
			}
			if mask == 0 {
				return false
			}
			basis[bits.Len64(mask)] = mask
		}
	}
	return true
}
