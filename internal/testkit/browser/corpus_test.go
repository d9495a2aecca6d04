//go:build corpus

package browser

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestCorpusPageOpensQuickly(t *testing.T) {
	corpus := filepath.Join(root, "..", "shared", "corpus")
	_, err := os.Stat(corpus)
	if err != nil {
		missing(t, corpus)
	}
	b, faultline := newTab(t), build(t, corpus)
	out := cmp.Or(os.Getenv("FAULTLINE_AUDIT_OUT"), t.TempDir())
	faultline(1, "audit", ".", "-o", out, "--timeout", cmp.Or(os.Getenv("FAULTLINE_AUDIT_TIMEOUT"), "20s")) // The corpus has bad files.
	took := b.open(filepath.Join(out, "report.html"))
	b.screenshot("corpus")
	t.Log("the page opened in", took)
	if took > 2*time.Second {
		t.Error("that is too slow")
	}
	b.wantQuiet(1)
}
