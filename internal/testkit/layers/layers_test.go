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

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

const module = "github.com/faultline-eda/faultline/"

// layers says which folders are in each layer, and which other layers it may import. The longest match decides.
var layers = map[string]struct{ folders, imports string }{
	"engine":    {"internal/engine", ""},
	"netlist":   {"netlist", "engine names"},
	"names":     {"internal/text/names", ""},
	"text":      {"internal/text", "names netlist"},
	"edit":      {"internal/edit", "engine names netlist"},
	"write":     {"netlist/write internal/twolevel", "engine names netlist text"},
	"design":    {"internal/design", "engine names netlist text edit"},
	"read":      {"internal/read parser", "engine names netlist text design"},
	"model":     {"internal/model analysis/fault", "engine names netlist edit"},
	"analysis":  {"analysis", "engine netlist model"},
	"faultset":  {"internal/faultset", "engine names netlist text edit model analysis"},
	"dft":       {"dft internal/formproof internal/cones internal/points internal/scan internal/whole", "engine names netlist text edit write model analysis faultset"},
	"api":       {"plugin/api", "netlist"},
	"app":       {"internal/app", "engine names netlist text edit write design read model analysis faultset dft api"},
	"plugin":    {"plugin", "netlist text api app"},
	"audit":     {"internal/app/audit", "engine names netlist text api app plugin"},
	"command":   {"cmd", "netlist text analysis dft api app plugin audit"},
	"examples":  {"examples", "api plugin"},
	"unshipped": {"bench tools internal/testkit", "engine names netlist text write read model analysis dft api app plugin"},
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
