package bist

import (
	"math/bits"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/stitch"
	"github.com/faultline-eda/faultline/netlist"
)

// Build turns the inputs and outputs that chains were given into a controller, and adds its two outputs.
func (p *Plan) Build(s *stitch.Scanned, signature uint32) {
	outs := s.TakeOutputs()
	c := NewController(s.Draft, s.Names, s.Clock, s.Test)
	capture, armed := c.FlipFlop("capture"), c.FlipFlop("armed")
	shifting := c.Gate("shifting", netlist.And, c.Active, c.Not(capture))
	s.Drive(s.Enable, netlist.And, s.Test, c.Not(capture))

	// The count first has all the ones of a value when it has that value.
	last := uint32(p.Shifts - 1)
	lastShift := c.Gate("last_shift", netlist.And, append(stagesOf(c.Counter("count", bits.Len32(last), shifting, netlist.None), last), shifting)...)
	s.Store(capture, lastShift)
	s.Store(armed, c.Gate("arming", netlist.And, c.Active, c.Gate("loaded", netlist.Or, armed, capture)))

	generator := c.register("lfsr", p.Generator, p.states[0], c.Active, make([][]edit.ID, p.Generator.Width))
	for chain, in := range s.Ins {
		s.Drive(in, netlist.Xor, stagesOf(generator, p.mixes[chain])...)
	}
	for i, in := range s.Pulses {
		pulse := c.FlipFlop("pulse" + strconv.Itoa(i))
		s.Store(pulse, c.Gate("pulsing", netlist.And, lastShift, c.Equals("chosen", stagesOf(generator, pulseStages), gather(pulseStates[i], pulseStages))))
		s.Drive(in, netlist.Buf, pulse)
	}

	fed := make([][]edit.ID, p.Signature.Width)
	for chain, stages := range p.feeds {
		for _, stage := range stages {
			fed[stage] = append(fed[stage], outs[chain])
		}
	}
	// The generator never repeats a state, so it counts the cycles too.
	c.Finish(c.Equals("end", generator, p.states[p.End()]), c.Equals("match", c.register("signature", p.Signature, 0, armed, fed), signature))
}

// register adds an LFSR that has a seed unless a net is 1, and takes in some others at each stage.
func (c *Controller) register(name string, r Register, seed uint32, running edit.ID, inputs [][]edit.ID) []edit.ID {
	stages := make([]edit.ID, r.Width)
	for i := range stages {
		stages[i] = c.FlipFlop(name + strconv.Itoa(i))
	}
	resting := netlist.None
	for i, stage := range stages {
		terms := inputs[i]
		if i > 0 {
			terms = append(terms, stages[i-1])
		}
		if r.Taps>>i&1 != 0 {
			terms = append(terms, stages[r.Width-1])
		}
		next := terms[0]
		if len(terms) > 1 {
			next = c.Gate(name+"_sum", netlist.Xor, terms...)
		}
		if seed>>i&1 == 0 {
			c.Store(stage, c.Gate(name+"_next", netlist.And, running, next))
			continue
		}
		if resting == netlist.None {
			resting = c.Not(running)
		}
		c.Store(stage, c.Gate(name+"_next", netlist.Or, resting, next))
	}
	return stages
}

// gather returns the bits of a value that a mask picks, side by side.
func gather(value, mask uint32) (picked uint32) {
	for i := 0; mask != 0; mask, i = mask&(mask-1), i+1 {
		picked |= value >> bits.TrailingZeros32(mask) & 1 << i
	}
	return picked
}
