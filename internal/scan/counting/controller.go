package counting

import (
	"math/bits"
	"strconv"

	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/bist"
	"github.com/faultline-eda/faultline/internal/scan/stitch"
	"github.com/faultline-eda/faultline/netlist"
)

// SelfTest is a design that exhausts and counts its own cones.
type SelfTest struct {
	*edit.Draft
	Clock, Start edit.ID
	ImpliedClock edit.ID // The input that was added for flip-flops that had none, or None.
	Clocks       int     // From the start signal until done.
}

// WithController returns the design with its cells, and the hardware that runs a schedule. clock may be None.
//
// Each pass takes a cycle in which the classes are set and the count so far is compared, and then one for each state of
// the counter. The count is never cleared, so the first pass that is wrong shows at the start of the next.
func (p *Plan) WithController(s *cones.Schedule, clock netlist.Net) *SelfTest {
	w := p.newWiring()
	t := &SelfTest{Draft: w.Draft, Clocks: bist.Clocks(len(s.Passes) * (1<<p.Bits + 1))}
	t.Clock, t.ImpliedClock = stitch.OneClock(w.Draft, w.names, clock)
	t.Start = w.AddInput(w.names.FreshIdentifier("selftest"))
	c := controller{Controller: bist.NewController(w.Draft, w.names, t.Clock, t.Start), schedule: s}

	between := c.FlipFlop("between")
	counting := c.Gate("counting", netlist.And, c.Active, c.Not(between))
	counter := c.Counter("source", p.Bits, counting, netlist.None) // So it is 0 in normal use.
	wraps := c.Gate("wraps", netlist.And, append([]edit.ID{counting}, counter...)...)
	c.Store(between, c.Gate("pausing", netlist.Or, c.Not(c.Active), wraps))
	number := c.Counter("pass", max(bits.Len(uint(len(s.Passes))), 1), c.Active, wraps)
	for pass := range len(s.Passes) + 1 {
		c.selects = append(c.selects, c.Equals("in_pass"+strconv.Itoa(pass), number, uint32(pass)))
	}

	inputs := lines{normal: c.Not(t.Start), driven: t.Start}
	total := c.accumulate(w.insert(counter, inputs, c.classLines(p.Classes, inputs)), counting, p.Bits)
	wrong, failed := c.Gate("wrong", netlist.And, between, c.differs(total)), c.FlipFlop("failed")
	isBad := c.Gate("bad", netlist.Or, failed, wrong)
	c.Store(failed, c.Gate("failing", netlist.And, c.Active, isBad))
	c.Finish(c.Gate("end", netlist.And, between, c.selects[len(s.Passes)]), c.Not(isBad))
	return t
}

type controller struct {
	*bist.Controller
	schedule *cones.Schedule
	selects  []edit.ID // By pass, and one more for the end.
}

// classLines gives m and t flip-flops of their own, so that no one fault swaps a net for its stand-in. They rest at the levels
// of normal use, so the gates that force those matter only from power-up until the controller is reset.
func (c controller) classLines(classes int, inputs lines) (all []lines) {
	if classes == 0 {
		return nil
	}
	resting := c.Not(c.Active)
	for class := range classes {
		passes := []edit.ID{resting}
		for i, pass := range c.schedule.Passes {
			if pass.Class == class {
				passes = append(passes, c.selects[i])
			}
		}
		name := "class" + strconv.Itoa(class)
		isNormal, normal, driven := c.Gate(name, netlist.Or, passes...), c.FlipFlop(name+"_normal"), c.FlipFlop(name+"_driven")
		c.Store(normal, isNormal)
		c.Store(driven, c.Not(isNormal))
		all = append(all, lines{c.Gate(name+"_m", netlist.Or, inputs.normal, normal), c.Gate(name+"_t", netlist.And, inputs.driven, driven)})
	}
	return all
}

// accumulate adds a register that sums up the lanes, each at its weight. It is wide enough for any one pass.
func (c controller) accumulate(counted []edit.ID, counting edit.ID, counterBits int) (total []edit.ID) {
	var most uint64
	for _, shift := range c.schedule.Lanes {
		most += 1 << shift
	}
	columns := make([][]edit.ID, counterBits+bits.Len64(most)+1)
	for lane, shift := range c.schedule.Lanes {
		var legs []edit.ID
		for i, pass := range c.schedule.Passes {
			if output := pass.Outputs[lane]; output >= 0 {
				legs = append(legs, c.selects[i], counted[output])
			}
		}
		columns[shift] = append(columns[shift], c.Gate("lane", netlist.And, counting, c.choose(legs)))
	}
	for i := range len(columns) - 1 {
		stage := c.FlipFlop("total" + strconv.Itoa(i))
		column := append(columns[i], stage) //nolint:gocritic // The column is not read again.
		for len(column) > 1 {
			addends := column[:min(len(column), 3)]
			column = append(column[len(addends):], c.Gate("sum", netlist.Xor, addends...))
			if i+2 < len(columns) {
				columns[i+1] = append(columns[i+1], c.carry(addends))
			}
		}
		c.Store(stage, c.Gate("total_next", netlist.And, c.Active, column[0]))
		total = append(total, stage)
	}
	return total
}

// choose returns the OR of the ANDs of some pairs, two to a gate, as libraries have them.
func (c controller) choose(pairs []edit.ID) edit.ID {
	var terms []edit.ID
	for ; len(pairs) >= 4; pairs = pairs[4:] {
		terms = append(terms, c.AddCover(netlist.None, c.Name("legs"), bypass, pairs[:4:4]...))
	}
	if len(pairs) > 0 {
		terms = append(terms, c.Gate("leg", netlist.And, pairs...))
	}
	return c.Gate("chosen", netlist.Or, terms...)
}

var majority = &netlist.Cover{Rows: []string{"11-", "1-1", "-11"}}

func (c controller) carry(addends []edit.ID) edit.ID {
	if len(addends) == 2 {
		return c.Gate("carry", netlist.And, addends...)
	}
	return c.AddCover(netlist.None, c.Name("carry"), majority, addends...)
}

// differs returns a gate that is 1 unless a register has the sum of all passes before the present one.
func (c controller) differs(total []edit.ID) edit.ID {
	ones, sum := make([][]edit.ID, len(total)), uint64(0)
	for i, pass := range c.schedule.Passes {
		sum += pass.Sum
		for bit := range total {
			if sum>>bit&1 != 0 {
				ones[bit] = append(ones[bit], c.selects[i+1])
			}
		}
	}
	misses := make([]edit.ID, len(total))
	for bit, stage := range total {
		misses[bit] = stage
		if len(ones[bit]) > 0 {
			misses[bit] = c.Gate("miss", netlist.Xor, stage, c.Gate("expected", netlist.Or, ones[bit]...))
		}
	}
	return c.Gate("differs", netlist.Or, misses...)
}
