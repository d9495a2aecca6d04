package sets_test

import (
	"fmt"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/sets"
)

func TestSubsetsComeBySizeAndThenInOrder(t *testing.T) {
	for _, c := range []struct {
		n, least, most int
		want           string
	}{
		{3, 0, 9, "[][0][1][2][0 1][0 2][1 2][0 1 2]"},
		{4, 3, 3, "[0 1 2][0 1 3][0 2 3][1 2 3]"},
		{0, 0, 1, "[]"},
		{2, 3, 3, ""},
		{2, 0, -1, ""},
	} {
		got := ""
		for subset := range sets.Subsets(c.n, c.least, c.most) {
			got += fmt.Sprint(subset)
		}
		if got != c.want {
			t.Errorf("%d to %d of %d: got %s, want %s", c.least, c.most, c.n, got, c.want)
		}
	}
}

func TestIncludesAgreesWithMasks(t *testing.T) {
	for set := range sets.Subsets(5, 0, 5) {
		for part := range sets.Subsets(5, 0, 5) {
			if want := sets.Mask(part)&^sets.Mask(set) == 0; sets.Includes(set, part) != want {
				t.Errorf("%v includes %v: want %t", set, part, want)
			}
		}
	}
}
