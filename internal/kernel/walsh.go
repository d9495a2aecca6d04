package kernel

func walshGeneric(table []uint64, values []int32) {}
