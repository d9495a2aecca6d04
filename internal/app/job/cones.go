package job

import (
	"bytes"
	"cmp"
	"io"
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/internal/scan/counting"
	"github.com/faultline-eda/faultline/internal/whole"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin/api"
)

const testViewFile = "test_view.blif"

// widestCone bounds --max-support. A pass of that many bits takes seconds even at a gigahertz.
const widestCone = 32

func checkMaxSupport(maxSupport int) error {
	if maxSupport != 0 && (maxSupport < 2 || maxSupport > widestCone) {
		return usagef("--max-support must be from 2 to %d", widestCone)
	}
	return nil
}

// addCutCells turns the output of a repair, which is of the test view, into that of the design with its cut cells.
func (r *run) addCutCells(out *repairOutput, fixed *repair.Result, maxSupport int, wantChip bool) error {
	plan, err := counting.NewPlan(r.ctx, fixed, r.jobs)
	if err != nil {
		return err
	}
	ported, result := plan.WithPorts(), out.result
	network, _ := ported.Network()
	design, ties := whole.Design{Source: r.n, Network: network, Suffix: "repaired"}, map[string]bool{}
	result.TieOffs, result.AddedInputs = map[string]int{}, network.InputNames()[r.n.NumInputs():]
	for i, name := range result.AddedInputs {
		ties[name] = ported.Tie(ported.Inputs[i])
		result.TieOffs[name], design.Ties = bit(ties[name]), append(design.Ties, whole.Tie{Value: ties[name], Complement: netlist.None})
	}
	proof, err := equiv.Check(r.ctx, r.n, network, r.proofOptions(ties))
	var text bytes.Buffer
	err = cmp.Or(err, r.ctx.Err(), write.BLIF(&text, network))
	if err != nil {
		return err
	}
	out.blif, out.view, out.chip, result.Area = text.Bytes(), out.blif, nil, nil
	out.verilog = func(w io.Writer) error {
		return design.WriteVerilog(w, "The logic, with cut cells for an exhaustive test. The verdicts hold for these very gates: do not optimise them.")
	}
	if wantChip || r.chip.Area != nil {
		out.chip, err = r.makeChip(ported.Draft)
	}
	if out.chip != nil {
		result.Area = out.chip.area
	}
	result.Warnings, result.Network, result.AddedOutputs = r.header.Warnings, sizeOf(network), listOf(network.OutputNames()[len(r.n.Outputs()):])
	result.Counts = coneCounts(plan, ported, result.Outputs)
	result.Cones = new(describeCones(fixed, plan, maxSupport, len(result.Counts)))
	result.Equivalent = proof.Verdict == equiv.Equivalent
	isTooWide := func(o api.SyndromeOutput) bool { return o.SupportSize > maxSupport }
	result.Verified = result.Verified && result.Equivalent && !slices.ContainsFunc(result.Outputs, isTooWide)
	return err
}

// coneCounts lists the passes of one counter, given the syndromes of the test view. The plan's other outputs are driven cuts.
func coneCounts(plan *counting.Plan, ported *counting.Ported, syndromes []api.SyndromeOutput) (counts []api.ConeCount) {
	for _, output := range plan.Counted() {
		count := api.ConeCount{Output: ported.Ports[output], Ones: new(powerOfTwo(plan.Bits - 1))}
		if class := plan.Class[output]; class != counting.AllDriven {
			count.Normal = new(1 + class)
		}
		if output < len(syndromes) {
			count.Ones = nil
		}
		if output < len(syndromes) && syndromes[output].Syndrome != nil {
			ones, _ := new(big.Int).SetString(*syndromes[output].Syndrome, 10)
			count.Ones = scaled(ones, plan.Bits-syndromes[output].SupportSize)
		}
		counts = append(counts, count)
	}
	return counts
}

func describeCones(fixed *repair.Result, plan *counting.Plan, maxSupport, passes int) api.Cones {
	cones := api.Cones{
		MaxSupport: maxSupport, Cuts: len(fixed.Cuts), CutNets: []string{}, Classes: plan.Classes, SourceBits: plan.Bits,
		Passes: passes, Clocks: *scaled(big.NewInt(int64(passes)), plan.Bits),
	}
	for _, cut := range fixed.Cuts {
		cones.CutNets = append(cones.CutNets, cut.Net)
	}
	return cones
}
