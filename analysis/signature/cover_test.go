package signature

import (
	"context"
	"slices"
	"testing"
)

func TestAnEndedSearchStillCovers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	readings := [][]int64{{0, 0, 1, 1}, {0, 0, 0, 1}, {0, 0, 1, 0}, {0, 1, 0, 0}, {0, 1, 2, 3}}
	for goal, want := range map[Goal][]int{Isolate: {0, 1, 3}, Detect: {0, 3}} {
		if chosen, bound := newCover(readings, partition{{0}, {1}, {2}, {3}}, 0, goal).solve(ctx, false); !slices.Equal(chosen, want) || bound != 1 {
			t.Errorf("%s: got %v with the bound %d, want %v and 1", goal, chosen, bound, want)
		}
	}
}
