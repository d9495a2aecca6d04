package repair

import (
	"context"
	"testing"

	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
)

// wantTrueVerdicts holds a board to a fresh analysis. A board may take a fault to need a cure that has become redundant.
func wantTrueVerdicts(t *testing.T, seed uint64, b *board) {
	t.Helper()
	b.sort()
	for _, d := range syndrome.Analyze(t.Context(), b.network, syndrome.Options{}).Faults {
		f := d.Fault
		f.Net = b.ids[f.Net]
		got, want := b.state(f).verdict, verdicts[d.Verdict]
		if got != want && (got != untestable || want != redundant) {
			t.Fatalf("seed %d: %s is %s, but the board has %d", seed, d.Fault.Name(b.network), d.Verdict, got)
		}
	}
}

// The search for controls is also cut short, as a deadline would do.
func TestVerdictsFollowTheMoves(t *testing.T) {
	for seed := range uint64(200) {
		ctx, cancel := context.WithCancel(t.Context())
		rounds := int(seed % 16)
		opt := Options{Controls: 1 + int(seed%3), Jobs: 2, MaxPins: 3 * int(seed/3%2), Progress: func(int, int) {
			rounds--
			if rounds < 0 {
				cancel()
			}
		}}
		source := gen.Random(seed, 4+int(seed%11), 20+int(seed%61), 1+int(seed%9))
		s, b := newSearch(opt), &board{draft: newDraft(edit.New(source), opt)}
		s.refresh(ctx, b)
		s.spellOut(ctx, b)
		s.addControls(ctx, b)
		cancel()
		s.refresh(t.Context(), b)
		wantTrueVerdicts(t, seed, b)
		s.addTaps(t.Context(), b, opt.Controls)
		wantTrueVerdicts(t, seed, b)
	}
}
