package job

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// formatExtension matches an extension that may name a format, which the random end of a temporary file does not.
var formatExtension = regexp.MustCompile(`^\.[a-z][a-z0-9]{0,4}$`)

// checkOut fails early unless path, which may be empty, can be written and promises no other format than those of some extensions.
func (r *run) checkOut(path string, extensions ...string) error {
	neutral := []string{".txt", ".out", ".log", ".rpt", ".tmp"}
	extension := strings.ToLower(filepath.Ext(path))
	if formatExtension.MatchString(extension) && !slices.Contains(extensions, extension) && !slices.Contains(neutral, extension) {
		return netlist.Errorf(netlist.Position{File: path}, "this command writes no %s file", extension).
			WithHint("end -o in %s", strings.Join(extensions, " or "))
	}
	return r.files.Check(path)
}

// filesIn returns the paths of some files in a folder, or none if that is empty, and fails if one cannot be replaced.
// Once any file is written, the others of an earlier run into that folder go.
func (r *run) filesIn(folder string, names ...string) (paths []string, err error) {
	if folder == "" {
		return nil, nil
	}
	for _, name := range names {
		path := filepath.Join(folder, name)
		if err := r.files.Check(path); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	for _, name := range earlierFiles(folder) {
		r.files.Supersede(filepath.Join(folder, name))
	}
	return paths, nil
}

// earlierFiles returns the names in a folder that its report lists. The folder may have moved since.
func earlierFiles(folder string) []string {
	var report struct {
		Schema string   `json:"schema"`
		Files  []string `json:"files"`
	}
	path := filepath.Join(folder, reportFile)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(text, &report) != nil || !strings.HasPrefix(report.Schema, "faultline.") {
		return nil
	}
	names := slices.Concat(testFiles, []string{testViewFile, meterFile})
	for _, file := range dftFiles {
		names = append(names, file.name)
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return !slices.ContainsFunc(report.Files, func(listed string) bool {
			return strings.HasSuffix("/"+filepath.ToSlash(listed), "/"+filepath.ToSlash(name))
		})
	})
}
