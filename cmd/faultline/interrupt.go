package main

import (
	"context"
	"os"
	"os/signal"
	"reflect"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/faultline-eda/faultline/internal/text/safefile"
	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	windUpTime = 2500 * time.Millisecond // For an interrupted job to return what it knows.
	echoTime   = 50 * time.Millisecond   // Within this, a second signal is the first again: timeout(1) sends it to the group too.
)

// interrupted is the error of a run that a signal ended.
type interrupted syscall.Signal

func (interrupted) Error() string { return "interrupted; no file was written" }

func (i interrupted) exitCode() int { return exitSignal + int(i) }

func catchSignals() (signals chan os.Signal, release func()) {
	signals = make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	return signals, func() {
		signal.Stop(signals)
		close(signals)
	}
}

// exitBy ends the process, but leaves no half-written file.
func exitBy(s syscall.Signal) {
	safefile.Abandon()
	os.Exit(interrupted(s).exitCode())
}

// interruptible returns a context that a signal such as Ctrl-C ends, with the cause [interrupted]. A second signal
// ends the process at once, and so does a job that is slow to call returned.
func interruptible(parent context.Context) (ctx context.Context, returned, stop func()) {
	signals, release := catchSignals()
	ctx, cancel := context.WithCancelCause(parent)
	var hasReturned atomic.Bool
	go func() {
		first, ok := (<-signals).(syscall.Signal)
		if !ok {
			return
		}
		cancel(interrupted(first))
		time.AfterFunc(windUpTime, func() {
			if !hasReturned.Load() {
				exitBy(first)
			}
		})
		time.Sleep(echoTime)
		for len(signals) > 0 {
			<-signals
		}
		if <-signals != nil {
			exitBy(first)
		}
	}()
	return ctx, func() { hasReturned.Store(true) }, func() {
		release()
		cancel(nil)
	}
}

// asInterrupted marks the result of a job that was cancelled: it is not complete, and none of its files was written.
// It reports whether there is a result.
func asInterrupted(result api.Result) bool {
	value := reflect.ValueOf(result)
	if value.IsNil() {
		return false
	}
	result.Head().Complete = false
	files := value.Elem().FieldByName("Files")
	if files.IsValid() {
		files.Set(reflect.ValueOf([]string{}))
	}
	spectra, ok := result.(*api.SpectrumResult)
	for i := 0; ok && i < len(spectra.Outputs); i++ {
		spectra.Outputs[i].File = ""
	}
	return true
}
