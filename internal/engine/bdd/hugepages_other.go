//go:build !linux

package bdd

func preferHugePages[T any]([]T) {}
