package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestAnInterruptPrintsWhatIsKnown(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	cmd := syndromeCommand(func(ctx context.Context, req *api.SyndromeRequest, _ job.Progress) (*api.SyndromeResult, error) {
		return job.Syndrome(ctx, req, func(p api.Progress) {
			if p.Stage == job.Deciding && p.Done > 1000 {
				cancel(interrupted(syscall.SIGINT))
			}
		})
	})
	var stdout bytes.Buffer
	folder := t.TempDir()
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetOut(&stdout)
	cmd.SetArgs([]string{blifFile(t, gen.Multiplier(32)), "--json", "-o", filepath.Join(folder, "report.json")})
	signal, _ := errors.AsType[interrupted](cmd.ExecuteContext(ctx))
	var r api.SyndromeResult
	err := json.Unmarshal(stdout.Bytes(), &r)
	left, _ := os.ReadDir(folder)
	if err != nil || signal.exitCode() != 130 || r.Complete || r.Summary.Testable == 0 || len(r.Faults) != r.Summary.Faults || len(left) > 0 {
		t.Errorf("got exit code %d, %+v, the files %v, and %v", signal.exitCode(), r.Summary, left, err)
	}
}

func TestAnInterruptedResultNamesNoFile(t *testing.T) {
	scanned := &api.ScanResult{Header: api.Header{Complete: true}, TestChip: api.TestChip{Files: []string{"chip.v"}}}
	if !asInterrupted(scanned) || scanned.Complete || len(scanned.Files) > 0 || asInterrupted((*api.ScanResult)(nil)) {
		t.Errorf("got %+v", scanned)
	}
}

func TestALongRunShowsItsShareAndSuggestsATimeoutOnce(t *testing.T) {
	var log strings.Builder
	m := newMeter(&log)
	defer m.stop()
	m.suggestTimeout()
	m.update(api.Progress{Stage: "faults decided", Done: 1, Total: 4})
	m.draw()
	early := log.String()
	m.started = m.started.Add(-time.Minute)
	m.draw()
	m.draw()
	if !strings.Contains(early, "faults decided: 1 of 4, 25") || strings.Contains(early, "--timeout") || strings.Count(log.String(), "--timeout") != 1 {
		t.Errorf("got:\n%s", log.String())
	}
}
