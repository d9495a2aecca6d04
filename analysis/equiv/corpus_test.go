//go:build corpus

package equiv_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

// checkAgainstABC proves each circuit equal to what a script makes of it in the file out.
func checkAgainstABC(t *testing.T, circuits, script, out string) {
	t.Helper()
	for name := range strings.FieldsSeq(circuits) {
		t.Run(name, func(t *testing.T) {
			dir, path := t.TempDir(), testenv.Shared(t, "corpus", name)
			testenv.ABC(t, dir, "read "+path+"; strash; "+script+" "+out)
			a, err := parser.LoadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			b, err := parser.LoadFile(filepath.Join(dir, out))
			if err != nil {
				t.Fatal(err)
			}
			if result, err := equiv.Check(t.Context(), a, b, equiv.Options{}); err != nil || result.Verdict != equiv.Equivalent {
				t.Errorf("%+v, %v", result, err)
			}
		})
	}
}

func TestOptimisedCopies(t *testing.T) {
	checkAgainstABC(t, `iscas85/c432.bench iscas85/c499.bench iscas85/c880.bench iscas85/c1355.bench iscas85/c1908.bench
		iscas85/c3540.bench iscas85/c5315.bench iscas85/c6288.bench epfl/adder.blif epfl/max.blif epfl/sin.blif
		epfl/multiplier.blif epfl/arbiter.blif epfl/mem_ctrl.blif`, "dc2; write_blif", "out.blif")
}
