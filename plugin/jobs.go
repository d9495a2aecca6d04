package plugin

import (
	"context"

	"github.com/faultline-eda/faultline/plugin/api"
)

// Stats measures a design.
func (c *Client) Stats(ctx context.Context, req *api.StatsRequest, progress func(api.Progress)) (*api.StatsResult, error) {
	return call[api.StatsResult](ctx, c, "stats", req, progress)
}

// Convert writes a design in another format.
func (c *Client) Convert(ctx context.Context, req *api.ConvertRequest, progress func(api.Progress)) (*api.ConvertResult, error) {
	return call[api.ConvertResult](ctx, c, "convert", req, progress)
}

// Syndrome decides every stuck-at fault.
func (c *Client) Syndrome(ctx context.Context, req *api.SyndromeRequest, progress func(api.Progress)) (*api.SyndromeResult, error) {
	return call[api.SyndromeResult](ctx, c, "syndrome", req, progress)
}

// Explain counts what one stuck-at fault does to each output.
func (c *Client) Explain(ctx context.Context, req *api.ExplainRequest, progress func(api.Progress)) (*api.ExplainResult, error) {
	return call[api.ExplainResult](ctx, c, "explain", req, progress)
}
