package names_test

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/text/names"
)

func TestSpellings(t *testing.T) {
	hash := func(name string, i int) bool { return name[i] == '#' }
	for _, c := range []struct{ got, want string }{
		{names.Encode("a b#é%", hash), "a%20b%23é%"},
		{names.Encode("a%20b", hash), "a%2520b"},
		{names.Encode("", hash), "%%0"},
		{names.Visible("==é,%\u2028\xff", "=", ","), "%3D=é%2C%25%E2%80%A8%FF"},
		{names.ASCII("é 'a%", "'"), "%C3%A9%20%27a%25"},
		{names.Verilog("a_1"), "a_1"},
		{names.Verilog("wire"), `\wire `},
		{names.VerilogText(`a"\`), "a%22%5C"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestFreeNamesChooseBeforeThoseThatClash(t *testing.T) {
	list := []string{"a", "a", "a$1", "a"}
	names.Set{}.Settle(list)
	if !slices.Equal(list, []string{"a", "a$2", "a$1", "a$3"}) {
		t.Errorf("got %q", list)
	}
}
