package esop_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

// So little memory allows 256 cubes, which these designs fall on both sides of.
const tight = 1 << 20

func TestFailFastChangesNoFormAndNoVerdict(t *testing.T) {
	var forms, explosions, crowds int
	for seed := range uint64(48) {
		n := gen.Random(seed, 10+int(seed%20), 100+10*int(seed), 1+int(seed%12))
		if seed%4 == 0 {
			n = randomPLA(t, seed, "f", 12, 10+5*int(seed), 40, "01-", "0001")
		}
		opt := esop.Options{Kind: kinds[seed/4%4], Effort: 1, Jobs: 1, Memory: tight}
		want, wantErr := esop.Minimize(t.Context(), n, opt)
		opt.FailFast = true
		got, err := esop.Minimize(t.Context(), n, opt)
		if !reflect.DeepEqual(got, want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("seed %d: %d rows (%v), want %d (%v)", seed, got.Form.Rows(), err, want.Form.Rows(), wantErr)
		}
		switch {
		case err == nil:
			forms++
		case strings.Contains(err.Error(), "explodes"):
			explosions++
		default:
			crowds++
		}
	}
	if min(forms, explosions, crowds) < 3 {
		t.Errorf("%d forms, %d outputs that explode and %d forms too large together: too few of one kind", forms, explosions, crowds)
	}
}

// sums has an output for each count. That is an OR of so many pairs of inputs, which needs 2^count-1 cubes,
// or for a negative count, an AND of as many, which needs one.
func sums(t *testing.T, counts ...int) *netlist.Netlist {
	t.Helper()
	const pairs = 40
	text := fmt.Sprintf(".i %d\n.o %d\n.ob", 2*pairs, len(counts))
	for o := range counts {
		text += fmt.Sprint(" y", o)
	}
	text += "\n"
	for o, count := range counts {
		add := func(first, ones int) {
			text += strings.Repeat("--", first) + strings.Repeat("11", ones) + strings.Repeat("--", pairs-first-ones) +
				" " + strings.Repeat("0", o) + "1" + strings.Repeat("0", len(counts)-o-1) + "\n"
		}
		if count < 0 {
			add(0, -count)
		}
		for i := range count {
			add(i, 1)
		}
	}
	return parsePLA(t, text)
}

func TestFailFastBlamesOneOutputForAnyJobs(t *testing.T) {
	for want, n := range map[string]*netlist.Netlist{
		"y2": sums(t, 2, 24, 30, 26),              // The widest goes first.
		"y0": sums(t, 24, 30, -40, -39, -38, -37), // If it has a form, the narrow end gets its turn.
	} {
		for jobs := 1; jobs <= 4; jobs++ {
			limit := limitOf(t, n, esop.Options{Jobs: jobs, FailFast: true})
			if !strings.Contains(limit.Message, "explodes at output "+want+":") {
				t.Errorf("with %d jobs: %s; want only %s", jobs, limit.Message, want)
			}
		}
	}
}

func TestFailFastTakesNoCancellationForAnExplosion(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := esop.Minimize(ctx, gen.Multiplier(12), esop.Options{FailFast: true, Progress: func(int, int) { cancel() }})
	if _, limit := errors.AsType[*netlist.Error](err); limit || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
