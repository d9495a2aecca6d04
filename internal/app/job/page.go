package job

import (
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/faultline-eda/faultline/analysis/spectrum"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/plugin/api"
)

// addSyndromePage adds the HTML page of verdicts that took some time to find.
func (r *run) addSyndromePage(req *api.SyndromeRequest, result *api.SyndromeResult, took time.Duration) error {
	shown := *result
	shown.Faults = slices.Collect(result.Listing(string(syndrome.Untestable)))
	d := page.FromSyndrome(pathsOf(req.Design), &shown)
	asRun := *req
	asRun.Memory = r.memory
	d.Advise("syndrome", asRun)
	d.Spectrum = r.preview(page.PlanPreview(result, took, req.Timeout))
	return r.addPage(req.Out, &d)
}

// preview plots what it can in its own short time, even if the job's has run out.
func (r *run) preview(plan page.Preview) page.Spectrum {
	r.enter("plotting spectra")
	ctx, cancel := context.WithTimeout(r.caller, plan.Timeout)
	defer cancel()
	part := &run{n: r.n.Only(func(o int) bool { return slices.Contains(plan.Outputs, r.n.Outputs()[o].Name) })}
	// Outputs past a limit leave the page without plots, and it says so.
	found, _ := spectrum.Compute(ctx, part.n, spectrum.Options{Transform: plan.Transform, Orders: plan.MaxOrder + 1, Jobs: r.jobs, Memory: r.memory})
	result := api.SpectrumResult{Transform: string(plan.Transform)}
	for o, out := range found.Outputs {
		result.Outputs = append(result.Outputs, part.spectrumOutput(out))
		result.Outputs[o].Name = part.n.Outputs()[o].Name
	}
	return page.Plots(&result)
}

func (r *run) addPage(path string, d *page.Design) error {
	return r.files.Add(path, func(w io.Writer) error { return page.WriteOne(w, d) })
}

func pathsOf(d api.Design) string {
	names := make([]string, len(d.Files))
	for i, f := range d.Files {
		names[i] = f.Name
	}
	return strings.Join(names, " ")
}
