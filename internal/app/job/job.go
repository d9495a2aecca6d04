// Package job turns a request into a result. The command line and the plugin both call it, so neither can lag behind.
//
// A job fails with a [*netlist.Error] for bad input or a limit, and with its context's error if that is
// cancelled. Its own timeout is no failure once the design is loaded: the result is then not Complete.
// A job that is cancelled writes no file, but may return what it knows along with the error.
package job

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Progress is told how far a job has come. It may be nil. Calls never overlap, but may be very frequent.
type Progress func(api.Progress)

// byName is every job, as the plugin's wire names it.
var byName = map[string]func(context.Context, []byte, Progress) (api.Result, error){
	"atpg":      decoding(ATPG),
	"compare":   decoding(Compare),
	"convert":   decoding(Convert),
	"dft":       decoding(DFT),
	"diagnose":  decoding(Diagnose),
	"esop":      decoding(ESOP),
	"explain":   decoding(Explain),
	"faultsim":  decoding(Faultsim),
	"repair":    decoding(Repair),
	"scan":      decoding(Scan),
	"selftest":  decoding(SelfTest),
	"signature": decoding(Signature),
	"spectrum":  decoding(Spectrum),
	"stats":     decoding(Stats),
	"syndrome":  decoding(Syndrome),
	"tests":     decoding(Tests),
}

// Names returns the names that [Run] accepts, sorted.
func Names() []string { return slices.Sorted(maps.Keys(byName)) }

// Run runs a job on a request in JSON.
func Run(ctx context.Context, name string, request []byte, progress Progress) (api.Result, error) {
	run, ok := byName[name]
	if !ok {
		return nil, usagef("there is no job %q", name).WithHint("this version has %s", strings.Join(Names(), ", "))
	}
	return run(ctx, request, progress)
}

func decoding[Request any, Result api.Result](run func(context.Context, *Request, Progress) (Result, error),
) func(context.Context, []byte, Progress) (api.Result, error) {
	return func(ctx context.Context, text []byte, progress Progress) (api.Result, error) {
		var request Request
		decoder := json.NewDecoder(bytes.NewReader(text))
		// An option that this version lacks must not be ignored in silence.
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&request); err != nil {
			return nil, usagef("bad request: %v", err)
		}
		result, err := run(ctx, &request, progress)
		if err != nil {
			return nil, err
		}
		return result, nil
	}
}

// usagef returns an error in a request, which has no place in a file.
func usagef(format string, args ...any) *netlist.Error {
	return netlist.Errorf(netlist.Position{}, format, args...)
}
