package job

import (
	"context"
	"io"
	"maps"
	"math/big"
	"os"
	"slices"
	"time"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/read/flatten"
	"github.com/faultline-eda/faultline/internal/text/safefile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// maxJobs keeps a mistyped --jobs from exhausting memory.
const maxJobs = 1024

// run is what every job has: its design, its limits and the files that it writes.
type run struct {
	ctx     context.Context  // Ends at the timeout too, and when the memory is full.
	chip    *design.Chip     // As it was read.
	n       *netlist.Netlist // Its netlist, after --hold and --only.
	reading read.Options
	hazards []faultset.Hazard // The buses of n that may float or be fought over.
	unsafe  []netlist.Net     // Their nets.
	rules   *netlist.Netlist  // Has the inputs of n, and the sets and resets that its vectors must obey.
	free    []string          // The states of n whose sets or resets are not in rules.
	header  api.Header
	jobs    int
	memory  int64 // What the design leaves of the budget.
	files   *safefile.Batch

	hazardWarnings []*netlist.Error // Those of the header that are about hazards.

	caller     context.Context
	cancel     context.CancelFunc
	timeout    time.Duration
	reportTime time.Duration // By which ctx ends before the timeout.
	budget     int64
	progress   *reporter
}

// start checks the limits and loads the design. After success the caller must defer [run.close].
// others are the job's further input files, which its output must not replace.
func start(ctx context.Context, command string, d api.Design, l api.Limits, progress Progress, others ...api.File) (*run, error) {
	return startKeeping(ctx, command, d, l, progress, false, others...)
}

// startKeeping is start for a job that may write the user's own modules.
func startKeeping(ctx context.Context, command string, d api.Design, l api.Limits, progress Progress, keep bool, others ...api.File) (*run, error) {
	r, err := begin(ctx, command, l, progress)
	if err != nil {
		return nil, err
	}
	return r.open(d, keep, others)
}

func (r *run) open(d api.Design, keep bool, others []api.File) (*run, error) {
	for _, f := range slices.Concat(d.Files, d.Liberty, others) {
		if f.Data == nil {
			r.files.Inputs = append(r.files.Inputs, f.Name)
		}
	}
	if err := r.load(d, keep); err != nil {
		r.close()
		return nil, r.cutShort(err, "a loaded design", "raise --timeout")
	}
	r.setAside()
	return r, nil
}

// begin is the part of start that needs no design.
func begin(ctx context.Context, command string, l api.Limits, progress Progress) (*run, error) {
	if err := kernel.Check(); err != nil {
		return nil, usagef("%v", err)
	}
	if l.Jobs < 0 || l.Memory < 0 || l.Timeout < 0 {
		return nil, usagef("--jobs, --memory and --timeout cannot be negative")
	}
	r := &run{caller: ctx, progress: &reporter{to: progress}, jobs: min(parallel.Workers(l.Jobs), maxJobs)}
	r.files = &safefile.Batch{Progress: r.wrote}
	r.limit(l)
	r.header = api.Header{Schema: "faultline." + command + "/1", Complete: true, Held: map[string]int{}, Only: []string{}, Warnings: []*netlist.Error{}}
	return r, nil
}

func (r *run) load(d api.Design, keep bool) (err error) {
	if len(d.Files) == 0 {
		return usagef("no netlist was given").WithHint("name a file, or - for standard input")
	}
	r.reading = read.Options{
		Options: flatten.Options{Top: d.Top, CutBlackBoxes: d.CutBlackBoxes, CutLoops: d.CutLoops || len(d.Only) > 0},
		Format:  d.Format, Liberty: sources(d.Liberty), Memory: r.memory, Keep: keep, Progress: r.stages(),
	}
	r.chip, err = await(r.ctx, func() (*design.Chip, error) { return read.Load(r.ctx, sources(d.Files), r.reading) })
	if err != nil {
		return r.withLoopHint(err, d)
	}
	r.files.Inputs = append(r.files.Inputs, r.chip.Included...)
	r.enter("preparing the circuit")
	r.n = r.chip.Netlist
	r.header.Design, r.header.Warnings = r.n.Name(), append(r.header.Warnings, r.n.Warnings()...)
	if err := r.hold(d.Hold); err != nil {
		return err
	}
	r.header.LeftOut = faultset.LeftOut(r.n)
	if err := r.only(d.Only, d.CutLoops); err != nil {
		return err
	}
	if err := r.noteCuts(d.CutLoops); err != nil {
		return err
	}
	if err := r.findRules(); err != nil {
		return err
	}
	return r.warnOfHazards()
}

func sources(files []api.File) []read.Source {
	list := make([]read.Source, len(files))
	for i, f := range files {
		list[i] = read.Source{Name: f.Name, Data: f.Data}
		if f.Data == nil && f.Name == "-" {
			list[i] = read.Source{Name: "<stdin>", Reader: os.Stdin}
		}
	}
	return list
}

// aside prices another way to do the job, on a copy of the run. It has half the time that is left, and what goes wrong in it is no news to the user.
func aside[Price any](r *run, price func(*run) *Price) *Price {
	other := *r
	other.header.Warnings, other.header.LeftOut = nil, maps.Clone(r.header.LeftOut)
	other.ctx, other.cancel = parallel.ShareOfTime(r.ctx, 0.5)
	defer other.cancel()
	found, _ := await(other.ctx, func() (*Price, error) { return price(&other), nil })
	return found
}

// close frees the run, and removes any files that [run.finish] has not put in place.
func (r *run) close() {
	r.cancel()
	r.progress.close()
	r.files.Discard()
}

// finish puts the files in place, unless the caller has cancelled the job. It then returns that error, which a job passes on with its result.
func (r *run) finish() error {
	if err := r.caller.Err(); err != nil {
		return err
	}
	return r.files.Commit()
}

// addJSON adds a result to the files, unless path is empty.
func (r *run) addJSON(path string, result api.Result) error {
	if path == "" {
		return nil
	}
	return r.files.Add(path, func(w io.Writer) error { return api.WriteJSON(w, result) })
}

// scaled returns count × 2^shift in decimal, or nil if count is.
func scaled(count *big.Int, shift int) *string {
	if count == nil {
		return nil
	}
	return new(new(big.Int).Lsh(count, uint(shift)).String())
}

func powerOfTwo(exponent int) string { return *scaled(big.NewInt(1), exponent) }

func bit(value bool) int {
	if value {
		return 1
	}
	return 0
}

// bitString returns a pattern as text, the first input first.
func bitString(pattern []bool) string {
	text := make([]byte, len(pattern))
	for i, value := range pattern {
		text[i] = '0'
		if value {
			text[i] = '1'
		}
	}
	return string(text)
}
