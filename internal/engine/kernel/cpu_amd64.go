//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	walshAVX2   = vectorWalsh{spreadAVX2, bytes8AVX2, widenAVX2, 256, [4]func(*int32, int){1: words2AVX2, words4AVX2, words8AVX2}, streamAVX2}
	walshAVX512 = vectorWalsh{spreadAVX512, bytes8AVX512, widenAVX512, 256, [4]func(*int32, int){1: words2AVX512, words4AVX512, words8AVX512}, streamAVX512}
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
