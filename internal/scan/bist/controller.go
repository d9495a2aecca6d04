package bist

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// syncStages is how many flip-flops the start signal goes through, since it may change at any time.
const syncStages = 2

// Clocks returns how many rising edges there are from the start signal until done, if the test ends in some cycle.
func Clocks(end int) int { return syncStages + end + 1 }

// Controller is what every self-test has: its start, its end, and the parts that its own hardware is made of.
// A register must be cleared through a gate that Active decides, so that it comes out of any state, and out of x.
type Controller struct {
	*edit.Draft
	Active edit.ID // 1 from cycle 0 until the test is done. All else rests while it is 0.

	names            names.Set
	clock, run, done edit.ID
}

// NewController starts one.
func NewController(d *edit.Draft, taken names.Set, clock, start edit.ID) *Controller {
	c := &Controller{Draft: d, names: taken, clock: clock, run: start}
	for stage := range syncStages {
		synced := c.FlipFlop("sync" + strconv.Itoa(stage))
		d.Store(synced, c.run)
		c.run = synced
	}
	c.done = c.FlipFlop("finished")
	c.Active = c.Gate("active", netlist.And, c.run, c.Not(c.done))
	return c
}

// Finish adds the two outputs, given a net that is 1 in the last cycle, and one that is 1 then if the chip is good.
func (c *Controller) Finish(isEnd, isRight edit.ID) {
	passed := c.FlipFlop("passed")
	c.Store(c.done, c.Gate("finishing", netlist.And, c.run, c.Gate("over", netlist.Or, c.done, isEnd)))
	c.Store(passed, c.Gate("passing", netlist.And, c.run, c.Gate("good", netlist.Or, passed, c.Gate("verdict", netlist.And, c.Active, isEnd, isRight))))
	c.AddOutput(c.names.FreshIdentifier("selftest_done"), c.Gate("done_out", netlist.Buf, c.done))
	c.AddOutput(c.names.FreshIdentifier("selftest_pass"), c.Gate("pass_out", netlist.And, passed, c.done))
}

// Name returns a free name for a net of the controller.
func (c *Controller) Name(name string) string { return c.names.Fresh("selftest_" + name) }

// FlipFlop adds one, and returns its state.
func (c *Controller) FlipFlop(name string) edit.ID {
	return c.AddStorage(c.Name(name), netlist.FlipFlop, c.clock, false)
}

// Gate adds one. An OR of no pins is 0.
func (c *Controller) Gate(name string, kind netlist.Kind, pins ...edit.ID) edit.ID {
	switch {
	case len(pins) == 0:
		kind = netlist.Const0
	case len(pins) == 1 && (kind == netlist.And || kind == netlist.Or):
		return pins[0]
	}
	return c.Add(netlist.None, c.Name(name), kind, pins...)
}

// Not adds an inverter.
func (c *Controller) Not(id edit.ID) edit.ID {
	return c.Add(netlist.None, c.names.Fresh(c.Gates[id].Name+"_n"), netlist.Not, id)
}

// Counter adds a binary counter that is cleared unless running is 1. It steps while step is 1, or always if that is None.
func (c *Controller) Counter(name string, width int, running, step edit.ID) (stages []edit.ID) {
	carry := step
	for i := range width {
		stage := c.FlipFlop(name + strconv.Itoa(i))
		var sum edit.ID
		switch {
		case carry == netlist.None:
			sum, carry = c.Not(stage), stage
		case i+1 < width:
			sum, carry = c.Gate(name+"_sum", netlist.Xor, stage, carry), c.Gate(name+"_carry", netlist.And, stage, carry)
		default:
			sum = c.Gate(name+"_sum", netlist.Xor, stage, carry)
		}
		c.Store(stage, c.Gate(name+"_next", netlist.And, running, sum))
		stages = append(stages, stage)
	}
	return stages
}

// Equals returns a gate that is 1 while some nets spell a value.
func (c *Controller) Equals(name string, nets []edit.ID, value uint32) edit.ID {
	const widest = 4 // What libraries have as one inverting cell.
	var misses []edit.ID
	for zeros := range slices.Chunk(stagesOf(nets, ^value), widest) {
		misses = append(misses, c.Gate(name+"_zeros", netlist.Or, zeros...))
	}
	for ones := range slices.Chunk(stagesOf(nets, value), widest) {
		misses = append(misses, c.Gate(name+"_ones", netlist.Nand, ones...))
	}
	return c.Gate(name, netlist.Nor, misses...)
}

// stagesOf returns the nets that the bits of a mask pick.
func stagesOf(stages []edit.ID, mask uint32) (picked []edit.ID) {
	for i, stage := range stages {
		if mask>>i&1 != 0 {
			picked = append(picked, stage)
		}
	}
	return picked
}
