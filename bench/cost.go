//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// cost is what one run of a command took.
type cost struct {
	cpu       float64 // User plus system seconds.
	wall      float64 // Seconds.
	megabytes float64 // Peak resident memory.
}

// run runs a command once. Its standard output goes to stdout, or nowhere if that is nil.
func run(stdout io.Writer, command ...string) cost {
	spent, err := attempt(stdout, os.Stderr, command...)
	if err != nil {
		failf("%q: %v", command, err)
	}
	return spent
}

// attempt is like run, but leaves a failure to the caller. A command that started has a cost however it ended.
func attempt(stdout, stderr io.Writer, command ...string) (cost, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	start := time.Now()
	err := cmd.Run()
	if cmd.ProcessState == nil {
		return cost{}, err
	}
	state := cmd.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return cost{(state.UserTime() + state.SystemTime()).Seconds(), time.Since(start).Seconds(), peak / 1e6}, err
}

// medians returns the median cost of each command over so many runs. They take turns, so that all meet the same load.
func medians(runs int, commands ...[]string) []cost {
	samples := make([][3][]float64, len(commands))
	for range runs {
		for i, command := range commands {
			c := run(nil, command...)
			for k, value := range []float64{c.cpu, c.wall, c.megabytes} {
				samples[i][k] = append(samples[i][k], value)
			}
		}
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	costs := make([]cost, len(commands))
	for i, s := range samples {
		costs[i] = cost{median(s[0]), median(s[1]), median(s[2])}
	}
	return costs
}

// job returns the command that gives the result of a job on a netlist as JSON.
func job(name, path string, flags ...string) []string {
	return append([]string{*faultline, name, "--json", path}, flags...)
}

// measure runs a job once, and decodes its result.
func measure[Result any](command []string) (result Result, spent cost) {
	var out bytes.Buffer
	spent = run(&out, command...)
	check(json.Unmarshal(out.Bytes(), &result))
	return result, spent
}

// compile builds a baseline, with the compiler's best efforts for this processor.
func compile(source string) (program string) {
	program = filepath.Join(scratch, stem(source))
	run(nil, "gcc", "-O3", "-march=native", "-o", program, source)
	return program
}

// cpuSeconds returns what this process has used so far.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
