package bdd

import (
	"context"
	"errors"
	"math"
)

// The budgets that [Manager.Err] can name, beside the context's own error.
var (
	ErrNodes = errors.New("the BDD node budget is spent")
	ErrSteps = errors.New("the BDD step budget is spent")
)

const stepsPerCheck = 1 << 12

// Err returns why operations give Invalid: [ErrNodes], [ErrSteps], the context's error, or nil.
func (m *Manager) Err() error { return m.err }

// ClearErr lets operations run again. All kept functions are intact. A spent step budget or an ended
// context must be replaced as well.
func (m *Manager) ClearErr() { m.err = nil }

// SetContext makes operations give up soon after ctx ends.
func (m *Manager) SetContext(ctx context.Context) {
	m.ctx = ctx
	m.drainFuel()
}

// SetMaxNodes replaces the node budget. Tables that have grown do not shrink.
func (m *Manager) SetMaxNodes(nodes int) {
	if nodes <= 0 || nodes > mostNodes {
		nodes = mostNodes
	}
	m.maxNodes = max(nodes, m.Vars()+1)
	m.pauseAt = min(m.pauseAt, m.maxNodes)
}

// SetStepBudget allows that many more steps from now on; 0 means any number. A step is one
// subproblem that was not in a cache, or as much work in reordering.
func (m *Manager) SetStepBudget(steps int64) {
	m.drainFuel()
	m.stepLimit = math.MaxInt64
	if steps > 0 && steps < math.MaxInt64-m.fueled {
		m.stepLimit = m.fueled + steps
	}
}

// Steps returns the number of steps taken so far.
func (m *Manager) Steps() int64 { return m.fueled - m.fuel }

// Charge counts other work as so many steps.
func (m *Manager) Charge(steps int) {
	m.fuel -= int64(steps)
	m.step()
}

func (m *Manager) drainFuel() { m.fueled, m.fuel = m.Steps(), 0 }

// step counts one step and reports whether the work may go on.
func (m *Manager) step() bool {
	m.fuel--
	return m.fuel >= 0 || m.refuel()
}

func (m *Manager) refuel() bool {
	m.drainFuel()
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err == nil && m.fueled > m.stepLimit {
		m.err = ErrSteps
	}
	if m.err != nil {
		return false
	}
	m.fuel = min(stepsPerCheck, m.stepLimit-m.fueled)
	m.fueled += m.fuel
	m.growCache()
	return true
}
