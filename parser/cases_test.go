package parser_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

type readerCase struct {
	Args, Inputs, Outputs []string
	Truth                 map[string]string
	Latches               int
	Error                 *struct {
		Line     int
		Mentions string
	}
}

func TestSharedCases(t *testing.T) { checkCases(t, testenv.Shared(t, "cases")) }

func TestFieldCases(t *testing.T) {
	// That one needs --only, which is no option of the parser, so the command's tests have it.
	checkCases(t, testenv.Shared(t, "cases", "field"), "loop_outside_cone.v")
}

func checkCases(t *testing.T, dir string, exceptions ...string) {
	data, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases map[string]readerCase
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	for _, name := range exceptions {
		delete(cases, name)
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		t.Run(name, func(t *testing.T) { cases[name].check(t, dir, name) })
	}
}

func (c readerCase) check(t *testing.T, dir, name string) {
	var opt parser.Options
	for arg := range slices.Chunk(c.Args, 2) {
		if arg[0] == "--top" {
			opt.Top = arg[1]
		} else {
			opt.Liberty = append(opt.Liberty, parser.Source{Name: filepath.Join(dir, arg[1])})
		}
	}
	source := parser.Source{Name: filepath.Join(dir, name)}
	if c.Error != nil {
		_, err := parser.Load(t.Context(), []parser.Source{source}, opt)
		e := located(t, err)
		if c.Error.Line != 0 && e.Line != c.Error.Line || !strings.Contains(e.Message, c.Error.Mentions) ||
			e.Column == 0 || e.Source == "" || e.Hint == "" || e.Limit {
			t.Errorf("got %#v, want %+v", *e, *c.Error)
		}
		return
	}
	n := load(t, opt, source)
	if got := portBits(n, false); !slices.Equal(got, c.Inputs) || len(n.Cells()) != c.Latches {
		t.Errorf("inputs %q and %d cells, want %q and %d", got, len(n.Cells()), c.Inputs, c.Latches)
	}
	if got := portBits(n, true); c.Latches > 0 && !slices.Equal(got, c.Outputs) {
		t.Errorf("outputs %q, want %q", got, c.Outputs)
	}
	if c.Latches == 0 && !maps.Equal(truth(n), c.Truth) {
		t.Errorf("truth %v, want %v", truth(n), c.Truth)
	}
	// The content alone must tell the format.
	content, err := os.ReadFile(source.Name)
	if err != nil {
		t.Fatal(err)
	}
	if piped := load(t, opt, parser.Source{Name: "-", Data: content}); gates(piped) != gates(n) {
		t.Errorf("with no name: %s, want %s", gates(piped), gates(n))
	}
}
