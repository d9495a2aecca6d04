package read

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

const formatHint = "the formats are blif, verilog, bench and pla; choose one with --format"

// formatOf returns the format of a file: the one that was asked for, else its extension's, else its content's.
func formatOf(name, text, asked string) (string, *netlist.Error) {
	if asked != "" && !slices.Contains([]string{"blif", "verilog", "bench", "pla"}, asked) {
		return "", netlist.Errorf(netlist.Position{}, "unknown format %q", asked).WithHint(formatHint)
	}
	c := syntax.NewCursor(name, text)
	c.SkipEmptyLines()
	start := strings.ToLower(c.Rest()[:min(len(c.Rest()), 20)])
	switch {
	case strings.HasPrefix(start, "<!doctype") || strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<?xml"):
		return "", syntax.Errorf(c.Pos(), "this is an HTML or XML page, not a netlist").WithHint("if it was downloaded, fetch the raw file again")
	case strings.HasPrefix(start, "version https://git-"):
		return "", syntax.Errorf(c.Pos(), "this is a Git LFS pointer, not a netlist").WithHint("fetch the file with git lfs pull")
	case asked != "":
		return asked, nil
	}
	switch strings.ToLower(filepath.Ext(withoutGz(name))) {
	case ".blif", ".eblif":
		return "blif", nil
	case ".v", ".sv", ".vg", ".gv", ".vh", ".vm":
		return "verilog", nil
	case ".bench":
		return "bench", nil
	case ".pla", ".esop":
		return "pla", nil
	case ".lib":
		return "", netlist.Errorf(netlist.Position{File: name}, "this is a cell library, not a netlist").WithHint("give it with --liberty")
	}
	if format := sniff(c); format != "" {
		return format, nil
	}
	if c.Done() {
		return "", netlist.Errorf(netlist.Position{File: name}, "the file holds no design").WithHint("check that the tool that wrote it finished")
	}
	return "", syntax.Errorf(c.Pos(), "this does not look like a netlist").WithHint(formatHint)
}

// sniff tells a format by the first word, at which c stands.
func sniff(c syntax.Cursor) string {
	line, _, _ := strings.Cut(c.Rest(), "\n")
	word := line
	if end := strings.IndexAny(line, " \t\r(="); end >= 0 {
		word = line[:end]
	}
	switch {
	case slices.Contains([]string{".i", ".o", ".p", ".type", ".ilb", ".ob", ".mv"}, word):
		return "pla"
	case strings.HasPrefix(word, "."):
		return "blif"
	case word == "module" || word == "macromodule" || word == "primitive" ||
		strings.HasPrefix(word, "/") || strings.HasPrefix(word, "`") || strings.HasPrefix(line, "(*"):
		return "verilog"
	case strings.EqualFold(word, "input") || strings.EqualFold(word, "output") ||
		word != "" && strings.HasPrefix(strings.TrimSpace(line[len(word):]), "="):
		return "bench"
	}
	return ""
}

func withoutGz(name string) string {
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		return name[:len(name)-len(".gz")]
	}
	return name
}

// stem names a design whose file does not.
func stem(file string) string {
	name := filepath.Base(withoutGz(file))
	name = strings.TrimSuffix(name, filepath.Ext(name))
	if name == "" || name == "-" || strings.HasPrefix(name, "<") {
		return "top"
	}
	return name
}
