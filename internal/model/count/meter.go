package count

import (
	"context"
	"sync/atomic"
)

// StepWork is about how many ops of the kernel take as long as one step of a BDD manager, or one propagation of the SAT solver.
const StepWork = 4

type meterKey struct{}

// Metered returns a context under which counts and proofs add their work to a meter, in ops of the kernel.
// A caller can thus keep a budget over many of them that does not depend on the clock.
func Metered(ctx context.Context, meter *atomic.Int64) context.Context {
	return context.WithValue(ctx, meterKey{}, meter)
}

// Charge adds to the meter of ctx, if it has one.
func Charge(ctx context.Context, work int64) {
	meter, ok := ctx.Value(meterKey{}).(*atomic.Int64)
	if ok {
		meter.Add(work)
	}
}
