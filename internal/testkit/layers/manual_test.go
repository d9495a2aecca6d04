package layers

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

func TestManualShowsEveryLayer(t *testing.T) {
	page, err := os.ReadFile(testenv.Root("docs", "architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	for name, l := range layers {
		row := fmt.Sprintf("| %s | `%s` | %s |", name, strings.ReplaceAll(l.folders, " ", "`, `"), strings.ReplaceAll(l.imports, " ", ", "))
		if !strings.Contains(string(page), row) {
			t.Errorf("docs/architecture.md has no row that starts %s", row)
		}
	}
}
