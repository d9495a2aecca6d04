//go:build corpus

package main

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/plugin/api"
)

// publishedChip is a netlist of the shared data, such as "asap7/gcd".
type publishedChip struct {
	name, path string
	libraries  []string
}

var (
	libraryPrefixes = map[string]string{"asap7": "asap7", "gf180": "gf180", "ihp-sg13g2": "sg13g2", "sky130hd": "sky130"}
	chipCuts        = map[string]string{
		"asap7/riscv32i": "--cut-blackboxes", "sky130hd/tt_um_urish_dffram": "--cut-blackboxes",
		"sky130hd/tt_um_gfg_development_tros": "--cut-loops", "sky130hd/brqrv_eb1": "--cut-loops",
	}
)

// eachChip runs a subtest for each of the named chips or, if none is named, for all.
func eachChip(t *testing.T, test func(*testing.T, publishedChip), only ...string) {
	root, found := testenv.Shared(t, "chips"), 0
	paths, _ := filepath.Glob(filepath.Join(root, "*", "*.v*"))
	for _, path := range paths {
		folder := filepath.Base(filepath.Dir(path))
		stem, _, _ := strings.Cut(filepath.Base(path), ".")
		c := publishedChip{name: folder + "/" + stem, path: path}
		c.libraries, _ = filepath.Glob(filepath.Join(root, "lib", libraryPrefixes[folder]+"*"))
		if len(only) == 0 || slices.Contains(only, c.name) {
			found++
			t.Run(c.name, func(t *testing.T) { test(t, c) })
		}
	}
	if found < max(len(only), 1) {
		t.Errorf("only %d chips were found", found)
	}
}

func (c publishedChip) flags() []string {
	flags := strings.Fields(chipCuts[c.name])
	for _, library := range c.libraries {
		flags = append(flags, "--liberty", library)
	}
	return flags
}

func (c publishedChip) command(words ...string) []string {
	return slices.Concat(words, []string{c.path}, c.flags())
}

var comments = regexp.MustCompile(`(?m)^\s*(//.*|/\*(?s:.*?)\*/)`)

// instanceLines returns, sorted and with no spaces, the statements of a flat netlist that are instances.
// A bus of one bit loses its index.
func instanceLines(text string) (lines []string) {
	plain := map[string]string{}
	for statement := range strings.SplitSeq(comments.ReplaceAllString(text, ""), ";") {
		words := strings.Fields(strings.ReplaceAll(statement, `\`, ""))
		if len(words) == 3 {
			if left, right, ok := strings.Cut(words[1], ":"); ok && left[1:]+"]" == right {
				plain[words[2]+"["+right] = words[2]
			}
		}
		if !strings.HasSuffix(statement, ")") || words[0] == "module" {
			continue
		}
		parts := strings.FieldsFunc(strings.Join(words, ""), func(r rune) bool { return r == '(' || r == ')' })
		for i, part := range parts {
			parts[i] = cmp.Or(plain[part], part)
		}
		lines = append(lines, strings.Join(parts, " "))
	}
	slices.Sort(lines)
	return lines
}

// arrayOfCells finds what Yosys cannot read without a definition.
var arrayOfCells = regexp.MustCompile(`\w+\[\d+:\d+\] \(`)

func TestCorpusChipsComeBackInTheirCells(t *testing.T) {
	const mostForYosys = 10 << 20 // Bytes.
	eachChip(t, func(t *testing.T, c publishedChip) {
		written := filepath.Join(t.TempDir(), "kept.v")
		top := resultOf[api.ConvertResult](t, c.command("convert", "--keep-cells", "-o", written)...).Design
		source := unpacked(t, c.path)
		text := textOf(t, source)
		if len(text) > mostForYosys || arrayOfCells.MatchString(text) {
			want, got := instanceLines(text), instanceLines(textOf(t, written))
			t.Log(len(want), "instances")
			if len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("%d instances came back as %d, or with other connections", len(want), len(got))
			}
			return
		}
		parts := structureOf(t, top, source)
		t.Log(len(parts), "ports, wires and instances")
		wantSameParts(t, parts, structureOf(t, top, written))
	})
}

var (
	supplyPins = regexp.MustCompile(`\.(VGND|VNB|VPB|VPWR)\(\w*\)\s*,?\s*`)
	lastComma  = regexp.MustCompile(`,\s*\);`)
	pinless    = regexp.MustCompile(`\w+\s+\S+\s*\(\s*\);`)
)

// unpowered returns a netlist with no supply pins, which Yosys's cells lack, and no cells that have only those.
func unpowered(t *testing.T, path string) string {
	t.Helper()
	text := lastComma.ReplaceAllString(supplyPins.ReplaceAllString(textOf(t, unpacked(t, path)), ""), ");")
	return tempFile(t, "unpowered.v", pinless.ReplaceAllString(text, ""))
}

func (c publishedChip) proof(t *testing.T, top string) chipProof {
	t.Helper()
	var reads []string
	for _, library := range c.libraries {
		reads = append(reads, "read_liberty -ignore_miss_func "+unpacked(t, library))
	}
	return chipProof{cells: strings.Join(reads, "\n"), top: top, opaque: "*_df*"}
}

func TestCorpusKeptCellsAreProvedEqual(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		top := resultOf[api.StatsResult](t, c.command("stats")...).Design
		c.proof(t, top).prove(t, unpowered(t, c.path), unpowered(t, keepCells(t, c.path, c.flags()...)))
	}, "ihp-sg13g2/gcd", "sky130hd/tt_um_myuart", "sky130hd/tt_um_toivoh_synth")
}

func TestCorpusChipsGetVerdictsAndVectors(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		stats := resultOf[api.StatsResult](t, c.command("stats")...)
		t.Logf("%d gates, %d flip-flops, %d faults", stats.Gates, stats.Latches, stats.Faults)
		if stats.Gates == 0 || stats.Area == nil {
			t.Fatal("there are no gates, or no area")
		}
		if stats.Gates > 70_000 {
			return
		}
		verdicts := resultOf[api.SyndromeResult](t, c.command("syndrome", "--timeout", "10s")...)
		t.Logf("syndrome: complete %v, %+v", verdicts.Complete, verdicts.Summary)
		if s := verdicts.Summary; s.Faults != stats.Faults || s.Testable == 0 {
			t.Error("syndrome finds nothing testable, or counts other faults")
		}
		vectors := resultOf[api.ATPGResult](t, c.command("atpg", "--timeout", "10s")...)
		t.Logf("atpg: complete %v, %d vectors, %+v", vectors.Complete, vectors.Vectors, vectors.Coverage.Counts)
		if n := vectors.Coverage.Counts; n.Faults != stats.Faults || n.Detected == 0 {
			t.Error("atpg detects nothing, or counts other faults")
		}
	})
}

func TestCorpusEditedChipIsProvedAndPriced(t *testing.T) {
	eachChip(t, func(t *testing.T, c publishedChip) {
		for _, words := range [][]string{{"dft", "--scheme", "kalay"}, {"repair"}} {
			t.Run(words[0], func(t *testing.T) {
				r := editChip(t, c.command(words...)...)
				t.Logf("area %+v, %d added inputs, %d added outputs, %d cells replaced", *r.Area, len(r.TieOffs), len(r.AddedOutputs), r.Rewritten)
				wantYosysArea(t, r.Area.Result, unpacked(t, c.libraries[0]), r.Design, r.chip)
				r.tiedOff(c.proof(t, r.Design)).prove(t, unpowered(t, c.path), unpowered(t, r.chip))
			})
		}
	}, "sky130hd/tt_um_myuart")
}
