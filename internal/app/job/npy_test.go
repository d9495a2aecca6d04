package job

import (
	"slices"
	"strings"
	"testing"
)

func TestFileNamesAvoidTheDevicesOfWindows(t *testing.T) {
	got := fileNames(strings.Fields("nul NUL aux.q Con com1 LPT9.x prn CONOUT$ null aux0 aux[1] com10 u.nul"))
	want := strings.Fields("%6Eul %4EUL %61ux.q %43on %63om1 %4CPT9.x %70rn CONOUT%24 null aux0 aux[1] com10 u.nul")
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
