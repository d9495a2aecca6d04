package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
	ourCommand   = regexp.MustCompile(`^(?:faultline|go run \./cmd/faultline) (.*)`)
	argument     = regexp.MustCompile(`'[^']*'|\S+`)
	localLink    = regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`)
)

func manualPages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(testenv.Root("docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, testenv.Root("README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

// Each "$ faultline" line in a console block must print what follows it, where "..." stands for any
// lines. The commands of a page run in order, in a folder that holds the examples.
func TestManualShowsRealOutput(t *testing.T) {
	for path, text := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.CopyFS("examples", os.DirFS(example())); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
				for _, step := range prompt.Split(block[1], -1)[1:] {
					line, shown, _ := strings.Cut(step, "\n")
					checkShown(t, line, shown)
				}
			}
		})
	}
}

func checkShown(t *testing.T, line, shown string) {
	command := ourCommand.FindStringSubmatch(line)
	if command == nil {
		t.Errorf("%q cannot be checked: put it in a block of another kind", line)
		return
	}
	args := argument.FindAllString(command[1], -1)
	for i := range args {
		args[i] = strings.Trim(args[i], "'")
	}
	pattern := "^"
	for want := range strings.Lines(shown) {
		if strings.TrimSpace(want) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(want)
		}
	}
	if o := faultline(t, args...); !regexp.MustCompile(pattern + "$").MatchString(o.stdout + o.stderr) {
		t.Errorf("%s now prints:\n%s%s", line, o.stdout, o.stderr)
	}
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	for path, text := range manualPages(t) {
		for _, link := range localLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s, which is missing", filepath.Base(path), link[1])
			}
		}
	}
}
