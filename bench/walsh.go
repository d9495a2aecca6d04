//go:build unix

package main

import (
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
)

//go:embed testdata/plain-walsh.c
var plainWalsh []byte

func walsh() {
	source := filepath.Join(scratch, "plain-walsh.c")
	check(os.WriteFile(source, plainWalsh, 0o666))
	plain := compile(source)
	columns := []string{"Points", "Plain C"}
	for _, k := range kernel.Available() {
		columns = append(columns, k.Name)
	}
	heading(columns...)
	for _, vars := range []int{20, 24} {
		repeats := 20 << (24 - vars)
		var out strings.Builder
		run(&out, plain, strconv.Itoa(vars), strconv.Itoa(repeats))
		baseline := must(strconv.ParseFloat(strings.TrimSpace(out.String()), 64))
		fmt.Printf("| 2^%d | %.2f ms |", vars, baseline/1e6)
		for _, k := range kernel.Available() {
			best := float64(bestWalsh(k, vars, repeats))
			fmt.Printf(" %.2f ms, %.1f× |", best/1e6, baseline/best)
		}
		fmt.Println()
	}
}

func bestWalsh(k *kernel.Kernel, vars, repeats int) time.Duration {
	table, values := make([]uint64, 1<<(vars-6)), kernel.Aligned[int32](1<<vars)
	for w := range table {
		table[w] = rand.Uint64()
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	best := time.Duration(math.MaxInt64)
	for range repeats {
		start := threadTime()
		k.Walsh(table, values)
		best = min(best, threadTime()-start)
	}
	return best
}

// threadTime reads the clock that the baseline does.
func threadTime() time.Duration {
	var now unix.Timespec
	check(unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now))
	return time.Duration(now.Nano())
}
