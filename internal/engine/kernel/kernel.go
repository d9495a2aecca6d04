// Package kernel holds the inner loops, each in AVX-512, AVX2, NEON and pure Go. All give the same bits.
package kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// Variable names the environment variable that forces a kernel.
const Variable = "FAULTLINE_KERNEL"

// Kernel is one implementation of the inner loops.
type Kernel struct {
	Name  string
	run   func(ops []Op, memory []Block, counts []uint64)
	walsh func(table []uint64, values []int32)
	rows  rowOps
}

var generic = &Kernel{Name: "generic", run: runGeneric, walsh: walshGeneric, rows: rowOps{muxGeneric, valuesGeneric}}

var active, activeErr = choose(os.Getenv(Variable))

// Available returns the kernels that this processor can run, fastest last.
func Available() []*Kernel { return append([]*Kernel{generic}, vectorKernels()...) }

// Active returns the kernel in use: the one that [Variable] names, else the fastest.
func Active() *Kernel { return active }

// Check fails if [Variable] names a kernel that cannot run here. [Active] is then the fastest that can.
func Check() error { return activeErr }

func choose(name string) (*Kernel, error) {
	all := Available()
	fastest := all[len(all)-1]
	if name == "" {
		return fastest, nil
	}
	names := make([]string, len(all))
	for i, k := range all {
		names[i] = k.Name
	}
	if i := slices.Index(names, name); i >= 0 {
		return all[i], nil
	}
	return fastest, fmt.Errorf("%s is %q, but this processor runs only %s", Variable, name, strings.Join(names, ", "))
}
