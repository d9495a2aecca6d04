package job

import (
	"io"
	"maps"
	"path/filepath"

	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	testbenchFile = "testbench.v"
	patternsFile  = "patterns.stil"
	meterFile     = "measure.v"
	reportFile    = "report.json"
)

var (
	modelsFile = filepath.Join("chip", "cells.v")
	testFiles  = []string{chipFile, modelsFile, testbenchFile, patternsFile, reportFile}
)

// testFolder is where the files of a test go. Its paths are those of testFiles, or nil if nothing is written.
type testFolder struct {
	run   *run
	paths []string
}

func (r *run) testFolder(out string) (testFolder, error) {
	paths, err := r.filesIn(out, testFiles...)
	return testFolder{r, paths}, err
}

// write puts a chip, some more files and the report in place, and lists them there.
func (f testFolder) write(chip *testChip, result api.Result, listed *[]string, more map[string]func(io.Writer) error) error {
	writers := map[string]func(io.Writer) error{
		chipFile: bytesOf(chip.text), modelsFile: bytesOf(chip.models), reportFile: func(w io.Writer) error { return api.WriteJSON(w, result) },
	}
	maps.Copy(writers, more)
	for i, path := range f.paths {
		if writers[testFiles[i]] != nil {
			*listed = append(*listed, path)
		}
	}
	for i, path := range f.paths {
		write := writers[testFiles[i]]
		if write == nil {
			continue
		}
		if err := f.run.files.Add(path, write); err != nil {
			return err
		}
	}
	return f.run.finish()
}
