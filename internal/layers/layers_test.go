// Package layers holds the imports of the module to docs/architecture.md.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testenv"
)

const module = "github.com/faultline-eda/faultline/"

// layers says which folders are in each layer, and which other layers it may import. The longest match decides.
var layers = map[string]struct{ folders, imports string }{
	"engines":   {"internal/kernel internal/bdd internal/sat internal/logic internal/parallel internal/nametable", ""},
	"netlist":   {"netlist internal/safefile internal/textfile", "engines"},
	"parser":    {"parser", "engines netlist"},
	"analysis":  {"analysis internal/circuit internal/count internal/wave", "engines netlist"},
	"dft":       {"dft internal/formproof", "engines netlist analysis"},
	"api":       {"plugin/api", "netlist"},
	"jobs":      {"internal/job internal/report internal/page internal/yosysedit", "engines netlist parser analysis dft api"},
	"plugin":    {"plugin", "netlist api jobs"},
	"audit":     {"internal/audit", "engines netlist parser api jobs plugin"},
	"command":   {"cmd", "engines netlist parser analysis dft api jobs plugin audit"},
	"examples":  {"examples", "api plugin"},
	"unshipped": {"bench tools internal/gen internal/naive internal/testenv internal/release", "engines netlist parser analysis dft api jobs plugin"},
}

func layerOf(folder string) (layer string) {
	longest := 0
	for name, l := range layers {
		for prefix := range strings.FieldsSeq(l.folders) {
			if len(prefix) > longest && strings.HasPrefix(folder+"/", prefix+"/") {
				layer, longest = name, len(prefix)
			}
		}
	}
	return layer
}

func TestImportsFollowTheLayers(t *testing.T) {
	root, checked := testenv.Root(), 0
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		name := filepath.ToSlash(strings.TrimPrefix(path, root+string(filepath.Separator)))
		from := layerOf(name)
		if from == "" {
			t.Errorf("%s is in no layer", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if to := layerOf(folder); ours && to != from && !slices.Contains(strings.Fields(layers[from].imports), to) {
				t.Errorf("%s, in layer %s, imports %s, in layer %s", name, from, folder, to)
			}
			checked++
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Errorf("%d imports were checked: %v", checked, err)
	}
}
