package repair

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair/internal/cone"
)

type finding struct {
	fault.Fault
	state
}

// findings gathers what several outputs say of each fault, under one move.
type findings struct {
	list   []finding
	b      *board
	first  []int32 // By ID: where its faults start in places, or 0.
	places []int32 // 1 + an index in list, or 0.
}

func (all *findings) reset(b *board) *findings {
	for _, f := range all.list {
		all.first[f.Net] = 0
	}
	all.first = append(all.first, make([]int32, max(int(b.trialControl())+1-len(all.first), 0))...)
	all.b, all.list, all.places = b, all.list[:0], append(all.places[:0], 0)
	return all
}

func (all *findings) isTestable(gate id, slot int) bool {
	if all.first[gate] == 0 {
		return false
	}
	place := all.places[int(all.first[gate])+slot]
	return place > 0 && all.list[place-1].verdict == testable
}

// of returns what is known of a fault, which is redundant until an output says otherwise.
func (all *findings) of(f fault.Fault) *state {
	if all.first[f.Net] == 0 {
		pins := 2 // Those of the gate that a move adds. Any other may gain one.
		if f.Net < all.b.trialGate() {
			pins = len(all.b.Gates[f.Net].Pins) + 1
		}
		all.first[f.Net], all.places = int32(len(all.places)), append(all.places, make([]int32, slots(pins))...)
	}
	place := &all.places[int(all.first[f.Net])+slotOf(f)]
	if *place == 0 {
		all.list = append(all.list, finding{f, state{verdict: redundant}})
		*place = int32(len(all.list))
	}
	return &all.list[*place-1].state
}

// add takes in the effects of some faults on one output.
func (all *findings) add(faults []fault.Fault, effects []cone.Effect, output id) {
	for i, f := range faults {
		all.note(f, effects[i], output)
	}
}

func (all *findings) note(f fault.Fault, effect cone.Effect, output id) {
	switch known := all.of(f); {
	case effect >= cone.SeemsToMove:
		*known = state{testable, output}
	case effect == cone.Undecided:
		known.verdict = undecided
	case effect == cone.Balanced && known.verdict == redundant:
		known.verdict = untestable
	}
}
