package esop

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// Limits count work and not time, so that a design fails or succeeds everywhere alike.
const (
	mostRows       = 200_000
	pinsPerRow     = 64      // On average, at the limit.
	mostNodes      = 1 << 21 // In one BDD manager.
	stepsPerOutput = 24_000_000
	mostWaste      = 64_000_000 // Steps spent, once an output has failed, on finding the others that do.
	unsharedRows   = 4          // Times mostRows: all outputs together, before they share cubes.

	bytesPerNode  = 2 * bdd.BytesPerNode // With the plans of an expansion.
	bytesPerRow   = 2048                 // With all the covers that are alive at once.
	defaultMemory = 2 << 30
	mostNamed     = 8
)

// setLimits gives half of the memory to BDDs and half to rows.
func (p *problem) setLimits() {
	memory := p.Memory
	if memory <= 0 {
		memory = defaultMemory
	}
	p.mostNodes = int(max(min(mostNodes, memory/2/bytesPerNode), 1<<10))
	p.mostRows = int(max(min(mostRows, memory/2/bytesPerRow), 1<<8))
	p.bddJobs = int(max(min(int64(p.Jobs), memory/2/bytesPerNode/int64(p.mostNodes)), 1))
}

func (p *problem) newManager(vars int, steps int64) *bdd.Manager {
	m := bdd.New(vars, bdd.Options{MaxNodes: vars + p.mostNodes, MaxSteps: max(steps, 1)})
	m.SetContext(p.ctx)
	return m
}

// eachBDD runs tasks on as many threads as there is memory for managers.
func (p *problem) eachBDD(tasks int, do func(task int)) {
	parallel.Each(p.ctx, p.bddJobs, tasks, func(_, task int) { do(task) })
}

func (p *problem) hopeless(wasted, rows int64) bool {
	return wasted > mostWaste || rows > unsharedRows*int64(p.mostRows)
}

// blame replays the attempts as one thread would have made them, and names the outputs that failed.
func (p *problem) blame(kind Kind, attempts []attempt, try func(worker, output int) attempt) error {
	var failed []int
	var wasted, rows int64
	sizes := make([]int, len(attempts))
	tried := 0
	for ; tried < len(attempts) && !p.hopeless(wasted, rows); tried++ {
		a, o := attempts[tried], p.byWidth[tried]
		if !a.tried {
			a = try(0, o)
		}
		sizes[o], rows = a.rows, rows+int64(a.rows)
		if a.failed {
			failed = append(failed, o)
		}
		if len(failed) > 0 {
			wasted += a.steps
		}
	}
	switch {
	case p.ctx.Err() != nil:
		return p.ctx.Err()
	case len(failed) > 0:
		slices.Sort(failed)
		err := p.explosion(kind, failed)
		if untried := len(attempts) - tried; untried > 0 {
			err.Message += fmt.Sprintf("; %d more, as wide or wider, went untried", untried)
		}
		return err
	case p.hopeless(wasted, rows):
		return p.tooManyRows(kind, sizes)
	}
	return nil
}

// explosion blames outputs that have no form even alone.
func (p *problem) explosion(kind Kind, failed []int) *netlist.Error {
	return p.limitError(kind, failed, "%s form explodes at %s: none was found within %d cubes, %d literals and the BDD budget",
		strings.ToUpper(kind.String()), p.name(failed), p.mostRows, pinsPerRow*p.mostRows)
}

// tooManyRows blames the largest outputs, down to where the others would fit.
func (p *problem) tooManyRows(kind Kind, sizes []int) error {
	largest, rest := slices.Clone(p.byWidth), 0
	slices.SortStableFunc(largest, func(a, b int) int { return sizes[b] - sizes[a] })
	for len(largest) > 1 && rest+sizes[largest[len(largest)-1]] <= p.mostRows {
		rest, largest = rest+sizes[largest[len(largest)-1]], largest[:len(largest)-1]
	}
	return p.limitError(kind, largest, "%s form has more than %d cubes or %d literals; most belong to %s",
		strings.ToUpper(kind.String()), p.mostRows, pinsPerRow*p.mostRows, p.name(largest))
}

func (p *problem) limitError(kind Kind, outputs []int, format string, args ...any) *netlist.Error {
	hint := "pick other outputs with --only, or keep the logic as it is and test it with `atpg` or `repair`"
	if kind != ESOP {
		hint = "try --form esop, " + hint
	}
	if p.mostNodes < mostNodes || p.mostRows < mostRows {
		hint = "raise --memory, " + hint
	}
	return netlist.Limitf(p.n.Position(p.n.Outputs()[outputs[0]].Net), "the "+format, args...).WithHint("%s", hint)
}

func (p *problem) name(outputs []int) string {
	var names []string
	for _, o := range outputs[:min(len(outputs), mostNamed)] {
		names = append(names, p.n.Outputs()[o].Name)
	}
	switch {
	case len(outputs) == 1:
		return "output " + names[0]
	case len(outputs) > mostNamed:
		return fmt.Sprintf("outputs %s and %d others, up to %s", strings.Join(names, ", "),
			len(outputs)-mostNamed, p.n.Outputs()[outputs[len(outputs)-1]].Name)
	}
	return "outputs " + strings.Join(names, ", ")
}
