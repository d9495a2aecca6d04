package bdd

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// preferHugePages spares the page-table walk that nearly every probe of a large table would need.
func preferHugePages[T any](table []T) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), uintptr(len(table))*unsafe.Sizeof(table[0]))
	if len(bytes) >= hugePage {
		_ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE) // It is only advice.
	}
}
