//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func vectorKernels() []*Kernel {
	var kernels []*Kernel
	rows := rowOps{muxAVX2, valuesAVX2} // Rows are often too short for wider vectors.
	if cpu.X86.HasAVX2 {
		kernels = append(kernels, &Kernel{Name: "avx2", run: runner(runAVX2), walsh: walshAVX2.transform, rows: rows})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VPOPCNTDQ {
		kernels = append(kernels, &Kernel{Name: "avx512", run: runner(runAVX512), walsh: walshAVX512.transform, rows: rows})
	}
	return kernels
}

func runner(run func(ops *byte, n int, memory, counts *uint64)) func([]Op, []Block, []uint64) {
	return func(ops []Op, memory []Block, counts []uint64) {
		if len(ops) > 0 {
			run((*byte)(unsafe.Pointer(&ops[0])), len(ops), &memory[0][0], unsafe.SliceData(counts))
		}
	}
}
