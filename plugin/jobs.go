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

// ESOP finds a small exclusive-or sum of products.
func (c *Client) ESOP(ctx context.Context, req *api.ESOPRequest, progress func(api.Progress)) (*api.ESOPResult, error) {
	return call[api.ESOPResult](ctx, c, "esop", req, progress)
}

// DFT builds and checks a testable network. One that fails a check is no error, so look at Verified.
func (c *Client) DFT(ctx context.Context, req *api.DFTRequest, progress func(api.Progress)) (*api.DFTResult, error) {
	return call[api.DFTResult](ctx, c, "dft", req, progress)
}

// Compare builds and checks the network of every scheme, and gives their prices.
func (c *Client) Compare(ctx context.Context, req *api.CompareRequest, progress func(api.Progress)) (*api.CompareResult, error) {
	return call[api.CompareResult](ctx, c, "compare", req, progress)
}

// Spectrum computes each output's Walsh or Reed-Muller spectrum.
func (c *Client) Spectrum(ctx context.Context, req *api.SpectrumRequest, progress func(api.Progress)) (*api.SpectrumResult, error) {
	return call[api.SpectrumResult](ctx, c, "spectrum", req, progress)
}

// Faultsim grades test vectors.
func (c *Client) Faultsim(ctx context.Context, req *api.FaultsimRequest, progress func(api.Progress)) (*api.FaultsimResult, error) {
	return call[api.FaultsimResult](ctx, c, "faultsim", req, progress)
}

// ATPG generates test vectors, and proves the faults that they miss redundant.
func (c *Client) ATPG(ctx context.Context, req *api.ATPGRequest, progress func(api.Progress)) (*api.ATPGResult, error) {
	return call[api.ATPGResult](ctx, c, "atpg", req, progress)
}

// Diagnose finds the faults that explain the responses that a tester saw.
func (c *Client) Diagnose(ctx context.Context, req *api.DiagnoseRequest, progress func(api.Progress)) (*api.DiagnoseResult, error) {
	return call[api.DiagnoseResult](ctx, c, "diagnose", req, progress)
}

// Repair adds control inputs and taps until no fault is syndrome-untestable.
func (c *Client) Repair(ctx context.Context, req *api.RepairRequest, progress func(api.Progress)) (*api.RepairResult, error) {
	return call[api.RepairResult](ctx, c, "repair", req, progress)
}

// Signature finds a few spectral coefficients that detect faults or tell them apart.
func (c *Client) Signature(ctx context.Context, req *api.SignatureRequest, progress func(api.Progress)) (*api.SignatureResult, error) {
	return call[api.SignatureResult](ctx, c, "signature", req, progress)
}

// Tests builds a published test set and, given a design, measures and completes it.
func (c *Client) Tests(ctx context.Context, req *api.TestsRequest, progress func(api.Progress)) (*api.TestsResult, error) {
	return call[api.TestsResult](ctx, c, "tests", req, progress)
}

// Scan inserts scan chains, or traces those that a design has, and makes serial patterns for them.
func (c *Client) Scan(ctx context.Context, req *api.ScanRequest, progress func(api.Progress)) (*api.ScanResult, error) {
	return call[api.ScanResult](ctx, c, "scan", req, progress)
}

// SelfTest makes a chip that tests itself.
func (c *Client) SelfTest(ctx context.Context, req *api.SelfTestRequest, progress func(api.Progress)) (*api.SelfTestResult, error) {
	return call[api.SelfTestResult](ctx, c, "selftest", req, progress)
}
