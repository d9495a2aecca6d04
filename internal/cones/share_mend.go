package cones

import (
	"context"
	"slices"
)

// maxWeight is the largest shift of a lane. Each widens the counter and every expected sum.
const maxWeight = 3

// mender moves outputs and changes weights until some claims, whose shifts are all known, hold together.
type mender struct {
	*prover
	hard   []*claim
	moving map[int][]*claim // By output: the claims that change its count.
}

func newMender(p *prover, hard []*claim) *mender {
	m := &mender{p, hard, map[int][]*claim{}}
	for _, c := range hard {
		for _, output := range c.moved() {
			m.moving[output] = append(m.moving[output], c)
		}
	}
	return m
}

func (c *claim) moved() (outputs []int) {
	for i, path := range c.region.paths {
		if c.shifts[i] != 0 {
			outputs = append(outputs, int(path.Output))
		}
	}
	return outputs
}

// mend ends, since each step leaves fewer claims failing, or else isolates one more output.
func (m *mender) mend(ctx context.Context) {
	for changed := true; changed && ctx.Err() == nil; {
		changed = false
		for _, c := range m.hard {
			if ctx.Err() != nil || m.holds(c) {
				continue
			}
			changed = true
			outputs := c.moved()
			if !slices.ContainsFunc(outputs, m.reseat) && !m.reweigh(outputs) {
				m.isolate(outputs[0])
			}
		}
	}
	for lane, weight := range m.weights { // A later step may have made an earlier one needless.
		m.weights[lane] = 0
		if weight > 0 && m.failures(m.hard) > 0 {
			m.weights[lane] = weight
		}
	}
}

func (m *mender) failures(claims []*claim) (count int) {
	for _, c := range claims {
		if !m.holds(c) {
			count++
		}
	}
	return count
}

// reseat looks for a seat to swap with an output's, so that fewer claims fail.
func (m *mender) reseat(output int) bool {
	from, own := m.seats[output], m.moving[output]
	ownFailures := m.failures(own)
	for pass := range m.passes {
		for lane := 0; m.passes[pass].Class == m.class[output] && !m.closed[pass] && lane < len(m.weights); lane++ {
			to := seat{pass, lane}
			others := slices.DeleteFunc(slices.Clone(m.moving[m.at(to)]), func(c *claim) bool { return slices.Contains(own, c) })
			before := ownFailures + m.failures(others)
			m.swap(from, to)
			if m.failures(own)+m.failures(others) < before {
				return true
			}
			m.swap(from, to)
		}
	}
	return false
}

// reweigh looks for the least weight for the lane of one of some outputs under which fewer claims fail.
func (m *mender) reweigh(outputs []int) bool {
	before := m.failures(m.hard)
	for weight := range maxWeight + 1 {
		for _, output := range outputs {
			lane := m.seats[output].lane
			was := m.weights[lane]
			m.weights[lane] = weight
			if m.failures(m.hard) < before {
				return true
			}
			m.weights[lane] = was
		}
	}
	return false
}
