package audit

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/faultline-eda/faultline/internal/app/report"
)

var extensions = []string{".blif", ".eblif", ".v", ".sv", ".vg", ".gv", ".vm", ".bench", ".pla", ".esop"}

// finder collects the designs that some arguments name.
type finder struct {
	exclude []string
	out     os.FileInfo // Nil if the output folder is not there yet.
	found   map[string]error
}

// find returns each design once, sorted by path.
func find(arguments, exclude []string, out string) ([]task, error) {
	if len(arguments) == 0 {
		return nil, usagef("no netlist was given").WithHint("name folders, files or globs")
	}
	for _, pattern := range exclude {
		if _, err := filepath.Match(pattern, ""); err != nil {
			return nil, usagef("--exclude %q is not a valid glob", pattern)
		}
	}
	f := finder{exclude: exclude, found: map[string]error{}}
	f.out, _ = os.Stat(out)
	for _, argument := range arguments {
		if err := f.expand(argument); err != nil {
			return nil, err
		}
	}
	if len(f.found) == 0 {
		return nil, usagef("no netlist was found").
			WithHint("folders other than the output folder are searched for %s, also as .gz", strings.Join(extensions, " "))
	}
	var tasks []task
	for _, path := range slices.Sorted(maps.Keys(f.found)) {
		tasks = append(tasks, task{path: path, problem: f.found[path]})
	}
	return tasks, nil
}

func (f *finder) expand(argument string) error {
	path := filepath.Clean(argument)
	if argument == "" || path == "-" {
		return usagef("an audit reads files, and %q names none", argument).WithHint("name folders, files or globs")
	}
	_, err := os.Lstat(path)
	switch {
	case err == nil:
		f.visit(path, true)
		return nil
	case !isGlob(path):
		return fileError(path, "read", err)
	case strings.Contains(path, "**"):
		return usagef("%q: a glob cannot hold **", argument).WithHint("name the folder, which is searched to any depth")
	}
	matches, _ := filepath.Glob(path)
	if len(matches) == 0 {
		return usagef("nothing matches %q", argument)
	}
	for _, match := range matches {
		if !f.globbedIntoOutput(path, match) {
			f.visit(match, false)
		}
	}
	return nil
}

func isGlob(path string) bool { return strings.ContainsAny(path, "*?[") }

func (f *finder) globbedIntoOutput(pattern, match string) bool {
	for ; isGlob(pattern) && pattern != filepath.Dir(pattern); pattern, match = filepath.Dir(pattern), filepath.Dir(match) {
		if info, err := os.Stat(match); err == nil && f.isOutput(info) {
			return true
		}
	}
	return false
}

func (f *finder) isOutput(info os.FileInfo) bool { return f.out != nil && os.SameFile(info, f.out) }

// visit takes a folder's netlists, or a file. One that the user named needs no known extension.
func (f *finder) visit(path string, named bool) {
	if f.excluded(path) {
		return
	}
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		if named || isNetlist(path) {
			f.found[path] = nil // Reading it will say what is wrong, if anything is.
		}
		return
	}
	if f.isOutput(info) {
		return
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		f.found[path] = fileError(path, "read the folder", err)
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		if !strings.HasPrefix(entry.Name(), ".") && !linksToFolder(child, entry) {
			f.visit(child, false)
		}
	}
}

// linksToFolder finds the links that could lead in a circle.
func linksToFolder(path string, entry os.DirEntry) bool {
	if entry.IsDir() || entry.Type().IsRegular() {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (f *finder) excluded(path string) bool {
	return slices.ContainsFunc(f.exclude, func(pattern string) bool {
		byName, _ := filepath.Match(filepath.Clean(pattern), filepath.Base(path))
		byPath, _ := filepath.Match(filepath.Clean(pattern), path)
		return byName || byPath
	})
}

func isNetlist(path string) bool {
	return slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")))
}

// shown returns a path that JSON can carry, and that stays apart from others.
func shown(path string) string {
	if utf8.ValidString(path) {
		return path
	}
	return report.Printable(path)
}
