package repair

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

const (
	maxTrials   = 4    // Moves that are judged exactly before the best of them is taken.
	maxMisses   = 24   // Judged moves in a row that may fail before a sweep ends.
	maxScreened = 2000 // Moves that one sweep looks at.
)

// candidate is a move and how many faults it seemed to cure.
type candidate struct {
	move
	standing int
	cures    int
	screened *judged // The draft that cures was estimated on.
}

// addControls adds pins for as long as that lowers the number of untestable faults. It opens a new
// control only when the others can do no more.
func (s *search) addControls(ctx context.Context, j *judged) *judged {
	for len(j.untestable) > 0 && ctx.Err() == nil {
		next := s.sweep(ctx, j, j.candidates(false))
		if next == j && len(j.controls) < s.opt.Controls {
			next = s.sweep(ctx, j, j.candidates(true))
		}
		if next == j {
			break
		}
		if next = s.spellOut(ctx, next); ctx.Err() == nil || next.complete {
			j = next
		}
	}
	return j
}

// candidates lists the moves around the untestable faults, with a new control or with those there are.
func (j *judged) candidates(fresh bool) []*candidate {
	var list []*candidate
	standing := j.standings()
	for _, at := range j.order {
		if standing[at] == apart {
			continue
		}
		for _, m := range j.moves(at, fresh) {
			list = append(list, &candidate{move: m, standing: standing[at]})
		}
	}
	return spread(list, maxScreened)
}

// spread returns at most so many members of list, evenly spaced.
func spread[T any](list []T, most int) []T {
	if len(list) <= most {
		return list
	}
	chosen := make([]T, most)
	for i := range chosen {
		chosen[i] = list[i*len(list)/most]
	}
	return chosen
}

// sweep takes the best of the candidates, one after another, and returns j itself if none helps.
// Estimates only order the moves; each one that is taken has been judged exactly.
func (s *search) sweep(ctx context.Context, j *judged, list []*candidate) *judged {
	controls := len(j.controls)
	s.screen(ctx, j, list)
	for misses := 0; misses < maxMisses && len(j.untestable) > 0 && len(j.controls) == controls; {
		trials := s.leaders(ctx, j, list)
		results := make([]*judged, len(trials))
		parallel.Each(ctx, s.opt.Jobs, len(trials), func(_, i int) { results[i] = s.judge(ctx, j.with(trials[i].move), 1) })
		if len(trials) == 0 || ctx.Err() != nil {
			break
		}
		best := slices.MinFunc(results, func(a, b *judged) int { return a.cost() - b.cost() })
		var again []*candidate
		for i, result := range results {
			if result != best && result.cost() < j.cost() {
				again = append(again, trials[i])
			}
		}
		list = append(again, list[len(trials):]...)
		if misses += len(trials); best.cost() < j.cost() {
			j, misses = best, 0
			list = slices.DeleteFunc(list, func(c *candidate) bool { return j.keepsCells() && !j.takesGate(c.gate, c.pin) })
			s.report(j)
		}
	}
	return j
}

// leaders sorts the list, best first, and returns its head. An old estimate is seldom too low, so only
// those that reach the head are made again.
func (s *search) leaders(ctx context.Context, j *judged, list []*candidate) []*candidate {
	head := list[:min(len(list), maxTrials)]
	for ctx.Err() == nil {
		slices.SortStableFunc(list, func(a, b *candidate) int { return cmp.Or(b.cures-a.cures, b.standing-a.standing) })
		if !slices.ContainsFunc(head, func(c *candidate) bool { return c.screened != j }) {
			break
		}
		s.screen(ctx, j, head)
	}
	return head
}
