package parallel

import (
	"context"
	"time"
)

// ShareOfTime returns a context that ends after a share of the time that ctx has left, so that later steps get the rest.
// If ctx has no deadline, it is ctx itself.
func ShareOfTime(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}
