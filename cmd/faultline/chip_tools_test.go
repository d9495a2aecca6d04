package main

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

// These functions have Yosys read, prove and price a design that was written in the user's cells.

func osu035(t *testing.T, extension string) string {
	t.Helper()
	return testenv.File(t, "/usr/share/qflow/tech/osu035/osu035_stdcells"+extension)
}

// unpacked returns a plain copy of a file that may be compressed.
func unpacked(t *testing.T, path string) string {
	t.Helper()
	name, packed := strings.CutSuffix(filepath.Base(path), ".gz")
	if !packed {
		return path
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return tempFile(t, name, string(text))
}

// yosysModule is a module in the output of write_json. A bit is a number, or a string for a constant.
type yosysModule struct {
	Attributes map[string]any
	Ports      map[string]struct {
		Direction string
		Bits      []any
	}
	Cells map[string]struct {
		Type                   string
		Parameters, Attributes map[string]any
		Connections            map[string][]any
	}
	Netnames map[string]struct {
		Hidden       int `json:"hide_name"`
		Bits         []any
		Offset, Upto int
		Attributes   map[string]any
	}
}

// structureOf describes each port, wire and instance below a top module as Yosys reads it, under its path. An
// instance's connections are told by the first name of each net, so that two files can be compared.
func structureOf(t *testing.T, top string, files ...string) map[string]string {
	t.Helper()
	dir := t.TempDir()
	runYosys(t, dir, "read_verilog "+strings.Join(files, " ")+"; hierarchy -top "+top+"; proc; write_json read.json")
	var read struct{ Modules map[string]yosysModule }
	if err := json.Unmarshal([]byte(textOf(t, dir, "read.json")), &read); err != nil {
		t.Fatal(err)
	}
	parts := map[string]string{}
	var walk func(path string, m yosysModule)
	walk = func(path string, m yosysModule) {
		spell := m.speller()
		parts["module "+path] = ownAttributes(m.Attributes)
		for name, p := range m.Ports {
			parts["port "+path+name] = p.Direction + " " + spell(p.Bits)
		}
		for name, w := range m.Netnames {
			if w.Hidden == 0 {
				parts["wire "+path+name] = fmt.Sprint(spell(w.Bits), w.Offset, w.Upto, ownAttributes(w.Attributes))
			}
		}
		for name, c := range m.Cells {
			if strings.HasPrefix(name, "$") {
				continue // An operator.
			}
			kind, pins := c.Type, map[string]string{}
			if child, ok := read.Modules[kind]; ok && child.Attributes["blackbox"] == nil {
				walk(path+name+".", child)
				kind = "module"
			}
			for pin, bits := range c.Connections {
				pins[pin] = spell(bits)
			}
			parts["instance "+path+name] = fmt.Sprint(kind, " ", c.Parameters, ownAttributes(c.Attributes), pins)
		}
	}
	walk("", read.Modules[top])
	return parts
}

func (m yosysModule) speller() func(bits []any) string {
	first := map[any]string{"0": "0", "1": "1", "x": "x", "z": "z"}
	for _, name := range slices.Sorted(maps.Keys(m.Netnames)) {
		for i, bit := range m.Netnames[name].Bits {
			if first[bit] == "" && m.Netnames[name].Hidden == 0 {
				first[bit] = name + ":" + strconv.Itoa(i)
			}
		}
	}
	return func(bits []any) string {
		names := make([]string, len(bits))
		for i, bit := range bits {
			names[i] = first[bit]
		}
		return strings.Join(names, ",")
	}
}

// ownAttributes leaves out those that Yosys adds.
func ownAttributes(all map[string]any) string {
	own := maps.Clone(all)
	for _, name := range []string{"src", "hdlname", "dynports", "cells_not_processed", "module_not_derived"} {
		delete(own, name)
	}
	return fmt.Sprint(own)
}

// changedParts lists the parts of a design that another lacks, or has otherwise.
func changedParts(before, after map[string]string) (changed []string) {
	for _, part := range slices.Sorted(maps.Keys(before)) {
		if now, ok := after[part]; !ok || now != before[part] {
			changed = append(changed, part)
		}
	}
	return changed
}

func wantSameParts(t *testing.T, source, written map[string]string) {
	t.Helper()
	changed := slices.Concat(changedParts(source, written), changedParts(written, source))
	for _, part := range changed[:min(len(changed), 10)] {
		t.Errorf("%s was %q, and is %q", part, source[part], written[part])
	}
}

// chipProof says how Yosys is to compare two designs.
type chipProof struct {
	cells   string // The command that reads them.
	top     string
	opaque  string   // Patterns for the types of flip-flops and black boxes. Their pins are compared, instance by instance.
	cuts    []string // Nets on loops.
	ties    map[string]int
	ignored []string // Outputs of the second design alone.
}

func (p chipProof) prove(t *testing.T, source, written string) {
	t.Helper()
	if !p.holds(t, source, written) {
		t.Errorf("Yosys finds that %s differs from %s", written, source)
	}
}

func (p chipProof) holds(t *testing.T, source, written string) bool {
	t.Helper()
	script := []string{}
	for i, file := range []string{source, written} {
		script = append(script, p.cells, "read_verilog "+file)
		if p.opaque != "" {
			script = append(script, "blackbox "+p.opaque)
		}
		script = append(script, "hierarchy -top "+p.top, "proc", "setattr -unset keep_hierarchy", "setattr -mod -unset keep_hierarchy", "flatten", "cd "+p.top)
		if i == 1 {
			for name, value := range p.ties {
				script = append(script, "delete -port w:"+name, fmt.Sprintf("connect -nounset -set %s 1'b%d", name, value))
			}
			for _, name := range p.ignored {
				script = append(script, "delete -port w:"+name)
			}
		}
		for _, net := range p.cuts {
			script = append(script, "expose -cut w:"+net)
		}
		for kind := range strings.FieldsSeq(p.opaque) {
			script = append(script, "expose -evert t:"+kind)
		}
		script = append(script, "cd", "opt_clean", "check -assert", "design -stash side"+strconv.Itoa(i))
	}
	script = append(script, "design -copy-from side0 -as gold "+p.top, "design -copy-from side1 -as gate "+p.top,
		"miter -equiv -flatten -make_assert gold gate miter", "hierarchy -top miter", "opt_merge", "tee -o verdict.txt sat -prove-asserts")
	dir := t.TempDir()
	putFile(t, dir, "prove.ys", strings.Join(script, "\n"))
	runYosys(t, dir, "script prove.ys")
	return strings.Contains(textOf(t, dir, "verdict.txt"), "no model found: SUCCESS!")
}

// wantYosysArea checks a price against that of "stat -liberty".
func wantYosysArea(t *testing.T, area float64, library, top, file string) {
	t.Helper()
	dir := t.TempDir()
	runYosys(t, dir, "read_liberty -lib "+library+"; read_verilog "+file+"; hierarchy -top "+top+"; tee -o stat.txt stat -liberty "+library)
	figures := regexp.MustCompile(`Chip area for .*: ([0-9.]+)`).FindAllStringSubmatch(textOf(t, dir, "stat.txt"), -1)
	if len(figures) == 0 {
		t.Fatalf("Yosys gives no area for %s", file)
	}
	want, err := strconv.ParseFloat(figures[len(figures)-1][1], 64)
	if err != nil || math.Abs(area-want) > 1e-3 {
		t.Errorf("the area of %s is %v, but Yosys gives %v", file, area, want)
	}
}
