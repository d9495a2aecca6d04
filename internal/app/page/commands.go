package page

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

// commands spells command lines, for a POSIX shell, that read a design as it was read.
type commands struct {
	first string // The command that read it.
	api.SyndromeRequest
}

// again is the first command, with more flags.
func (c commands) again(more ...string) string {
	flags := repeated("--waive", namesOf(c.Waive)...)
	if c.MaxSupport != 0 && c.MaxSupport != syndrome.DefaultMaxSupport {
		flags = append(flags, "--max-support", strconv.Itoa(c.MaxSupport))
	}
	if c.Timeout > 0 {
		flags = append(flags, "--timeout", c.Timeout.String())
	}
	return c.line(c.first, append(flags, more...)...)
}

// writing names a command's output after the design's file.
func (c commands) writing(command, ending string, flags ...string) string {
	name := strings.TrimSuffix(filepath.Base(c.Files[0].Name), ".gz")
	name = strings.TrimLeft(strings.TrimSuffix(name, filepath.Ext(name)), "-")
	if name == "" {
		name = "design"
	}
	return c.line(command, append(flags, "-o", name+ending)...)
}

func (c commands) line(command string, flags ...string) string {
	words := []string{"faultline", command}
	for _, name := range namesOf(c.Files) {
		if len(name) > 1 && name[0] == '-' {
			name = "./" + name
		}
		words = append(words, name)
	}
	words = slices.Concat(words, repeated("--format", c.Format), repeated("--top", c.Top),
		repeated("--liberty", namesOf(c.Liberty)...), repeated("--only", c.Only...), repeated("--hold", c.Hold...))
	if c.CutBlackBoxes {
		words = append(words, "--cut-blackboxes")
	}
	if c.CutLoops {
		words = append(words, "--cut-loops")
	}
	words = append(words, flags...)
	for i := range words {
		words[i] = report.ShellWord(words[i])
	}
	return strings.Join(words, " ")
}

// repeated gives a flag once for each value that is not empty.
func repeated(flag string, values ...string) (words []string) {
	for _, value := range values {
		if value != "" {
			words = append(words, flag, value)
		}
	}
	return words
}

func namesOf(files []api.File) (names []string) {
	for _, f := range files {
		names = append(names, f.Name)
	}
	return names
}
