//go:build unix

// Package cost measures whole processes for the benchmarks.
package cost

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// Cost is what one run of a command took.
type Cost struct {
	CPU       float64 // User plus system seconds.
	Wall      float64 // Seconds.
	Megabytes float64 // Peak resident memory.
}

// Run runs a command once. Its standard output goes to stdout, or nowhere if that is nil.
func Run(stdout io.Writer, command ...string) (Cost, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = stdout, os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return Cost{}, fmt.Errorf("%q: %w", command, err)
	}
	state := cmd.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return Cost{(state.UserTime() + state.SystemTime()).Seconds(), time.Since(start).Seconds(), peak / 1e6}, nil
}

// Medians returns the median cost of each command over so many runs. They take turns, so that all meet the same load.
func Medians(runs int, commands ...[]string) ([]Cost, error) {
	samples := make([][3][]float64, len(commands))
	for range runs {
		for i, command := range commands {
			c, err := Run(nil, command...)
			if err != nil {
				return nil, err
			}
			for k, value := range []float64{c.CPU, c.Wall, c.Megabytes} {
				samples[i][k] = append(samples[i][k], value)
			}
		}
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	costs := make([]Cost, len(commands))
	for i, s := range samples {
		costs[i] = Cost{median(s[0]), median(s[1]), median(s[2])}
	}
	return costs, nil
}
