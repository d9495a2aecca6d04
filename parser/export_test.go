package parser

import (
	"context"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser/internal/design"
)

// LoadSmall is Load with a low limit on size. A few bytes can describe millions of gates, which is no
// fault but would stall a fuzzer.
func LoadSmall(ctx context.Context, source Source, opt Options) (*netlist.Netlist, error) {
	d := design.New(ctx)
	d.MaxSize = 1 << 16
	return loadInto(ctx, d, []Source{source}, opt)
}
