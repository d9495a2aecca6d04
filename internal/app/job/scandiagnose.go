package job

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// diagnoseScan finds the faults of a scanned chip that give the failures in its testbench's log.
func (r *run) diagnoseScan(req *api.DiagnoseRequest, stil api.File) (*api.DiagnoseResult, error) {
	if models, _ := faultset.ParseModels(req.Faults); !slices.Equal(models, []string{faultset.Stuck}) || len(req.Only)+len(req.Hold) > 0 {
		return nil, usagef("a scan test is diagnosed for single stuck-at faults of the whole chip").WithHint("leave out --faults, --only and --hold")
	}
	program, err := reading(r, func() (*tester.Program, error) { return tester.ReadSTIL(stil.Name, string(stil.Data)) })
	if err != nil {
		return nil, err
	}
	logText, err := reading(r, func() (string, error) { return readText(req.Observed) })
	if err != nil {
		return nil, err
	}
	log, err := tester.ReadLog(textSource(req.Observed).Name, logText, program)
	if err != nil {
		return nil, err
	}
	if err := r.openScannedChip(req.Design, *req.Vectors, program, req.Observed); err != nil {
		return nil, err
	}
	if err := r.checkOut(req.Out, ".json"); err != nil {
		return nil, err
	}
	found, err := build(r, "a diagnosis", "raise --timeout", func() (*scan.Diagnosis, error) {
		return scan.Diagnose(r.ctx, r.n, program, log, cmp.Or(req.Nearest, 10), r.scanLimits(0))
	})
	if err != nil {
		return nil, err
	}
	if count := len(log.Failures); count > 0 && log.Failures[count-1].Pattern >= log.Patterns {
		r.header.Warnings = append(r.header.Warnings, usagef("the log is cut off, so pattern %d and those after it are left out", log.Patterns).
			WithHint("if it is whole, end it with \"FAIL: %d mismatches, with %d of %[2]d patterns applied in full\"", count, len(program.Patterns)))
	}
	for _, chain := range found.BrokenChains {
		r.header.Warnings = append(r.header.Warnings, usagef("the chain to %s fails its own test, so the fault is in it, or in its clock or reset", chain))
	}
	if len(found.Racing) > 0 {
		names := make([]string, len(found.Racing))
		for i := range names {
			names[i] = faultset.Name(r.n, found.Racing[i:i+1])
		}
		r.header.Warnings = append(r.header.Warnings,
			usagef("a fault that lets a clock or a latch race with the data is not ruled out: %s", some(names)))
	}
	return r.finishDiagnosis(req, []string{faultset.Stuck}, log.Patterns, found.Result)
}

// openScannedChip loads the chip that some patterns are for. Given its source, it takes the chip that was written beside them.
func (r *run) openScannedChip(d api.Design, stil api.File, program *tester.Program, others ...api.File) error {
	blank := r.header
	_, err := r.open(d, false, append(others, stil))
	if err != nil || scan.Fits(r.n, program) == nil {
		return err
	}
	beside := filepath.Join(filepath.Dir(stil.Name), chipFile)
	if _, missing := os.Stat(beside); missing != nil || stil.Data != nil {
		return scan.Fits(r.n, program).WithHint("name the chip/chip.v that \"faultline scan\" wrote with these patterns")
	}
	d.Files, d.Format, d.Top = []api.File{{Name: beside}}, "verilog", program.Design
	if len(d.Liberty) == 0 {
		d.Files = append(d.Files, api.File{Name: filepath.Join(filepath.Dir(stil.Name), modelsFile)})
	}
	r.header, r.chip, r.n, r.rules = blank, nil, nil, nil
	_, err = r.open(d, false, nil)
	if err == nil {
		r.header.Warnings = append(r.header.Warnings,
			netlist.Errorf(netlist.Position{File: beside}, "the design that was named has no scan chains, so this chip is taken in its place"))
	}
	return err
}
