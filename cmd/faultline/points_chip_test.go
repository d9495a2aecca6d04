package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/scanbench"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// These tests put points into library cells.

var mappedCounter = testenv.Root("plugin", "yosys", "testdata", "mapped.v")

func pointsInCells(t *testing.T, code int, source string, flags ...string) (r *dftRun, chip string) {
	t.Helper()
	r = runDFT(t, code, slices.Concat([]string{source, "--liberty", osu035(t, ".lib"), "--length", "64"}, flags)...)
	return r, filepath.Join(r.dir, "chip", "chip.v")
}

func (r *dftRun) proof(t *testing.T, opaque string) chipProof {
	t.Helper()
	return chipProof{
		cells: "read_liberty -ignore_miss_func " + osu035(t, ".lib"), top: r.Design, opaque: opaque, cuts: r.LoopCuts, ties: r.TieOffs, ignored: r.AddedOutputs,
	}
}

// connectionsOf returns the cell and the connections of each instance, as the chip's own text has them.
func connectionsOf(chip, instance string) (found []string) {
	for statement := range strings.SplitSeq(chip, ";") {
		words := strings.Fields(statement)
		if len(words) > 2 && words[1] == instance {
			found = append(found, strings.Join(words, " "))
		}
	}
	return found
}

func wantUntouched(t *testing.T, chip string, instances ...string) {
	t.Helper()
	for _, name := range instances {
		got, want := slices.Compact(connectionsOf(textOf(t, chip), name)), connectionsOf(textOf(t, mappedCounter), name)
		if len(want) != 1 || !slices.Equal(got, want) {
			t.Errorf("%q has become %q", want, got)
		}
	}
}

func TestPointsKeepTheChip(t *testing.T) {
	r, chip := pointsInCells(t, 0, mappedCounter)
	before, after := structureOf(t, "top", mappedCounter), structureOf(t, "top", chip)
	for part, was := range before {
		kind, _, _ := strings.Cut(was, " ")
		if strings.HasPrefix(part, "instance ") && !strings.HasPrefix(after[part], kind+" ") {
			t.Errorf("%s was %q, and is %q", part, was, after[part])
		}
	}
	wantUntouched(t, chip, "root", "left", "right", "reset")
	for part, now := range after {
		_, isOld := before[part]
		if strings.HasPrefix(part, "instance ") && !isOld && (strings.Contains(now, "clk") || strings.Contains(now, "rst")) {
			t.Errorf("the added %s is on a clock or reset: %s", part, now)
		}
	}
	wantYosysArea(t, r.Area.Source, osu035(t, ".lib"), "top", mappedCounter)
	wantYosysArea(t, r.Area.Result, osu035(t, ".lib"), "top", chip)
	wantWords(t, r.stdout, "Only the source's row counts the clock logic (3 gates)")
	r.wantSameGrade(t)

	proof := r.proof(t, "DFF*")
	proof.prove(t, mappedCounter, chip)
	proof.ties[r.AddedInputs[0]] ^= 1
	if proof.holds(t, mappedCounter, chip) {
		t.Error("the proof holds with a control at the wrong value")
	}
}

func TestVectorsOfPointsTestTheChip(t *testing.T) {
	r, chip := pointsInCells(t, 0, mappedCounter)
	bench := scanbench.For(t, chip, osu035(t, ".lib"), filepath.Join(r.dir, "vectors.vec"))
	wantWords(t, simulateChip(t, textOf(t, chip), bench), "PASS")
	for pin, faulty := range withStuckPins(textOf(t, chip)) {
		isUntested := strings.Contains(pin, ".S(1'b1) at 1") || strings.Contains(pin, "CLKBUF")
		if !isUntested && !strings.Contains(simulateChip(t, faulty, bench), "FAIL") {
			t.Errorf("the vectors miss %s", pin)
		}
	}
}

func TestDontTouchKeepsControlPointsAway(t *testing.T) {
	inner := []string{"lower", "upper", "both"}
	for patterns, instances := range map[string][]string{
		"lock.some lock.low lock.high":     inner,
		"lock.lower lock.upper lock.bot?":  inner,
		"key[*] lock.n? s0 s1":             {"n0", "n1", "n2", "n3", "lower", "upper", "add"},
		"lock.n0 lock.n1 lock.n2 lock.n3*": {"n0", "n1", "n2", "n3", "lower", "upper"},
	} {
		dir := t.TempDir()
		args := []string{"dft", mappedCounter, "--liberty", osu035(t, ".lib"), "--length", "64", "-o", dir}
		for pattern := range strings.FieldsSeq(patterns) {
			args = append(args, "--dont-touch", pattern)
		}
		o := faultline(t, args...)
		if o.code > exitCheckFailed {
			t.Fatalf("%s: %s", patterns, o.stderr)
		}
		wantUntouched(t, filepath.Join(dir, "chip", "chip.v"), instances...)
	}
}

func TestFaultsBehindDontTouchEscapeWithTheReason(t *testing.T) {
	for _, pattern := range []string{"*", "lock"} {
		r, chip := pointsInCells(t, exitCheckFailed, mappedCounter, "--dont-touch", pattern)
		r.wantReasons(t, "dont_touch")
		r.wantSameGrade(t)
		wantUntouched(t, chip, "n0", "n1", "n2", "n3", "lower", "upper", "both")
		if !slices.Contains(r.Coverage.Escaped, "hit/0") || r.FaultPins["hit/0"] != "lock.both/Y/0" || pattern == "*" && r.ControlPoints > 0 {
			t.Errorf("%s gives %d control points, and misses %v, which are %v", pattern, r.ControlPoints, r.Coverage.Escaped, r.FaultPins)
		}
		wantWords(t, r.stdout, "Missed, since --dont-touch keeps away", "/Y/0", "Wrote to")
		wantWords(t, r.stderr, "because of --dont-touch")
	}
}

func TestPointsBesideASafeBus(t *testing.T) {
	r, chip := pointsInCells(t, exitCheckFailed, tempFile(t, "top.v", busOfTwo))
	r.wantReasons(t, "bus")
	wantWords(t, r.stdout, "left/EN/0")
	bench := scanbench.For(t, chip, osu035(t, ".lib"), filepath.Join(r.dir, "vectors.vec"))
	wantWords(t, simulateChip(t, textOf(t, chip), bench), "PASS")
}

func TestPointsAmongLoopsLatchesAndBoxes(t *testing.T) {
	for _, d := range osuDesigns {
		t.Run(d.name, func(t *testing.T) {
			source := tempFile(t, "top.v", d.text)
			r, chip := pointsInCells(t, 0, source, append([]string{"--length", "16"}, d.flags...)...)
			r.proof(t, d.opaque).prove(t, source, chip)
			r.wantSameGrade(t)
		})
	}
}
