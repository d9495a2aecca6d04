// Package statetable finds the flip-flop or latch that a table of transitions describes. Liberty's state
// tables and Verilog's sequential primitives are both such tables.
package statetable

import (
	"fmt"
	"iter"
	"strings"
)

// MaxInputs bounds a table, whose size doubles with each input.
const MaxInputs = 12

// Level is the value of a state.
type Level uint8

// The levels.
const (
	Low Level = iota
	High
	Unknown
)

// Step is a change of one input.
type Step struct {
	Point   uint // The inputs after the change: input i is bit i.
	Changed int
	State   Level // Before the change; Low or High.
}

// Input returns the level of an input after the change.
func (s Step) Input(i int) Level { return Level(s.Point >> i & 1) }

func (s Step) before() uint { return s.Point ^ 1<<s.Changed }

// Steps yields every step of so many inputs.
func Steps(inputs int) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for point := range uint(1) << inputs {
			for changed := range inputs {
				if !yield(Step{point, changed, Low}) || !yield(Step{point, changed, High}) {
					return
				}
			}
		}
	}
}

// Table holds the state that follows each step.
type Table struct {
	inputs []string
	next   []Level
}

// New tabulates a function of at most [MaxInputs] inputs, whose names are for messages.
func New(inputs []string, next func(Step) Level) *Table {
	t := &Table{inputs: inputs}
	for s := range Steps(len(inputs)) {
		t.next = append(t.next, next(s))
	}
	return t
}

// Next returns the state after a step.
func (t *Table) Next(s Step) Level {
	return t.next[(int(s.Point)*len(t.inputs)+s.Changed)*2+int(s.State)]
}

// Spell writes a point as "A=0 B=1".
func Spell(inputs []string, point uint) string {
	parts := make([]string, len(inputs))
	for i, name := range inputs {
		parts[i] = fmt.Sprintf("%s=%d", name, point>>i&1)
	}
	return strings.Join(parts, " ")
}

// states is a set of levels.
type states uint8

const either states = 1<<Low | 1<<High

func (s states) has(l Level) bool { return s>>l&1 == 1 }

// level returns the one level of a set that is not either.
func (s states) level() Level { return Level(s >> High) }

// entered returns, for each point, the states that a step to it can give.
func (t *Table) entered() []states {
	all := make([]states, 1<<len(t.inputs))
	for s := range Steps(len(t.inputs)) {
		all[s.Point] |= 1 << t.Next(s) & either
	}
	return orEither(all)
}

// reached is like entered, but counts only what can follow a step that gives its state whatever came
// before. A table may leave the state alone during a reset, since the start of the reset has cleared it.
func (t *Table) reached() []states {
	all := make([]states, 1<<len(t.inputs))
	var work []Step
	reach := func(s Step) {
		if next := t.Next(s); next != Unknown && !all[s.Point].has(next) {
			all[s.Point] |= 1 << next
			work = append(work, Step{Point: s.Point, State: next})
		}
	}
	for s := range Steps(len(t.inputs)) {
		if s.State == Low && t.Next(s) == t.Next(Step{s.Point, s.Changed, High}) {
			reach(s)
		}
	}
	for i := 0; i < len(work); i++ {
		for changed := range t.inputs {
			reach(Step{work[i].Point ^ 1<<changed, changed, work[i].State})
		}
	}
	return orEither(all)
}

func orEither(all []states) []states {
	for point := range all {
		if all[point] == 0 {
			all[point] = either
		}
	}
	return all
}
