package tester

// The times in a cycle, in nanoseconds. The inputs change at 0.
const (
	strobeTime = 40
	riseTime   = 50
	fallTime   = 80
	period     = 100
)
