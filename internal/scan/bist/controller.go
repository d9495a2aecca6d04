package bist

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan/stitch"
	"github.com/faultline-eda/faultline/netlist"
)

// Build turns the inputs and outputs that chains were given into a controller, and adds its two outputs.
// Every register is cleared through a gate that the start signal decides, so it comes out of any state, and out of x.
func (p *Plan) Build(s *stitch.Scanned, signature uint32) {
	c := controller{s}
	outs := s.TakeOutputs()
	run := s.Test
	for stage := range syncStages {
		synced := c.flipFlop("sync" + strconv.Itoa(stage))
		s.Store(synced, run)
		run = synced
	}
	done, passed, capture, armed := c.flipFlop("finished"), c.flipFlop("passed"), c.flipFlop("capture"), c.flipFlop("armed")
	// Once done, all else rests.
	active := c.gate("active", netlist.And, run, c.not(done))
	shifting := c.gate("shifting", netlist.And, active, c.not(capture))
	s.Drive(s.Enable, netlist.And, s.Test, c.not(capture))

	lastShift := c.count(shifting, p.Shifts-1)
	s.Store(capture, lastShift)
	s.Store(armed, c.gate("arming", netlist.And, active, c.gate("loaded", netlist.Or, armed, capture)))

	generator := c.register("lfsr", p.Generator, p.states[0], active, make([][]edit.ID, p.Generator.Width))
	for chain, in := range s.Ins {
		s.Drive(in, netlist.Xor, stagesOf(generator, p.mixes[chain])...)
	}
	for i, in := range s.Pulses {
		pulse := c.flipFlop("pulse" + strconv.Itoa(i))
		s.Store(pulse, c.gate("pulsing", netlist.And, lastShift, c.equals("chosen", stagesOf(generator, pulseStages), gather(pulseStates[i], pulseStages))))
		s.Drive(in, netlist.Buf, pulse)
	}

	// The generator never repeats a state, so it counts the cycles too.
	isEnd := c.equals("end", generator, p.states[p.End()])
	fed := make([][]edit.ID, p.Signature.Width)
	for chain, stages := range p.feeds {
		for _, stage := range stages {
			fed[stage] = append(fed[stage], outs[chain])
		}
	}
	isRight := c.equals("match", c.register("signature", p.Signature, 0, armed, fed), signature)
	s.Store(done, c.gate("finishing", netlist.And, run, c.gate("over", netlist.Or, done, isEnd)))
	s.Store(passed, c.gate("passing", netlist.And, run, c.gate("good", netlist.Or, passed, c.gate("verdict", netlist.And, isEnd, isRight))))
	s.AddOutput(s.Names.FreshIdentifier("selftest_done"), c.gate("done_out", netlist.Buf, done))
	s.AddOutput(s.Names.FreshIdentifier("selftest_pass"), c.gate("pass_out", netlist.And, passed, done))
}

type controller struct{ *stitch.Scanned }

func (c controller) flipFlop(name string) edit.ID {
	return c.AddStorage(c.Names.Fresh("selftest_"+name), netlist.FlipFlop, c.Clock, false)
}

func (c controller) gate(name string, kind netlist.Kind, pins ...edit.ID) edit.ID {
	return c.Add(netlist.None, c.Names.Fresh("selftest_"+name), kind, pins...)
}

func (c controller) not(id edit.ID) edit.ID {
	return c.Add(netlist.None, c.Names.Fresh(c.Gates[id].Name+"_n"), netlist.Not, id)
}

// count adds a counter that is cleared unless a net is 1, and returns a gate that is 1 when it first has a value.
func (c controller) count(counting edit.ID, last int) edit.ID {
	var ones []edit.ID
	carry := netlist.None
	for i := range bits.Len(uint(last)) {
		bit := c.flipFlop("count" + strconv.Itoa(i))
		var sum edit.ID
		switch {
		case i == 0:
			sum, carry = c.not(bit), bit
		case i+1 < bits.Len(uint(last)):
			sum, carry = c.gate("sum", netlist.Xor, bit, carry), c.gate("carry", netlist.And, bit, carry)
		default:
			sum = c.gate("sum", netlist.Xor, bit, carry)
		}
		c.Store(bit, c.gate("counted", netlist.And, counting, sum))
		if last>>i&1 != 0 {
			ones = append(ones, bit)
		}
	}
	return c.gate("last_shift", netlist.And, append(ones, counting)...)
}

// register adds an LFSR that has a seed unless a net is 1, and takes in some others at each stage.
func (c controller) register(name string, r Register, seed uint32, running edit.ID, inputs [][]edit.ID) []edit.ID {
	stages := make([]edit.ID, r.Width)
	for i := range stages {
		stages[i] = c.flipFlop(name + strconv.Itoa(i))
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
			next = c.gate(name+"_sum", netlist.Xor, terms...)
		}
		if seed>>i&1 == 0 {
			c.Store(stage, c.gate(name+"_next", netlist.And, running, next))
			continue
		}
		if resting == netlist.None {
			resting = c.not(running)
		}
		c.Store(stage, c.gate(name+"_next", netlist.Or, resting, next))
	}
	return stages
}

// equals returns a gate that is 1 while some nets spell a value.
func (c controller) equals(name string, nets []edit.ID, value uint32) edit.ID {
	const widest = 4 // What libraries have as one inverting cell.
	var misses []edit.ID
	for zeros := range slices.Chunk(stagesOf(nets, ^value), widest) {
		misses = append(misses, c.gate(name+"_zeros", netlist.Or, zeros...))
	}
	for ones := range slices.Chunk(stagesOf(nets, value), widest) {
		misses = append(misses, c.gate(name+"_ones", netlist.Nand, ones...))
	}
	return c.gate(name, netlist.Nor, misses...)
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

// gather returns the bits of a value that a mask picks, side by side.
func gather(value, mask uint32) (picked uint32) {
	for i := 0; mask != 0; mask, i = mask&(mask-1), i+1 {
		picked |= value >> bits.TrailingZeros32(mask) & 1 << i
	}
	return picked
}
