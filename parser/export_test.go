package parser

import (
	"context"

	"github.com/faultline-eda/faultline/netlist"
)

// LoadSmall is Load with a low limit on size. A few bytes can describe millions of gates, which is no
// fault but would stall a fuzzer.
func LoadSmall(ctx context.Context, source Source, opt Options) (*netlist.Netlist, error) {
	return load(ctx, []Source{source}, opt, 1<<16)
}
