package liberty_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/liberty"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

func TestEveryCellOfRealLibraries(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "chips", "lib"), "*.lib.gz"))
	d := design.New(t.Context())
	for _, path := range paths {
		if err := liberty.Read(d, path, unpack(t, path)); err != nil {
			t.Fatal(err)
		}
	}
	if len(d.Cells) == 0 {
		t.Fatal("there are no cells")
	}
	for _, cell := range d.Cells {
		if err := cell.Complete(); err != nil || cell.Opaque != "" {
			t.Errorf("%s: %v %s", cell.Name, err, cell.Opaque)
		}
	}
}

func unpack(t *testing.T, path string) string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	packed, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(packed)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
