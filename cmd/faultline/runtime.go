package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// delayFirstCollection lets the heap reach 32 MB, not 4, before garbage is first collected. Most
// small jobs then end without a collection, which would be a quarter of their time.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(800)
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

// limitThreads holds the collector to --jobs too. It returns the way to undo that.
func limitThreads(jobs int) (undo func()) {
	before := runtime.GOMAXPROCS(0)
	if jobs < 1 || jobs >= before {
		return func() {}
	}
	runtime.GOMAXPROCS(jobs)
	return func() { runtime.GOMAXPROCS(before) }
}
