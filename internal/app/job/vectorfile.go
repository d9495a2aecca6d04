package job

import (
	"bytes"
	"io"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// readVectors returns a file's set with the good circuit's responses, and in how many vectors the file has others.
func (r *run) readVectors(file api.File) (set *vectors.Set, mismatches int, err error) {
	if file, err = withData(file); err != nil {
		return nil, 0, err
	}
	if set, err = vectors.Read(bytes.NewReader(file.Data), file.Name, r.n); err != nil {
		return nil, 0, err
	}
	r.header.Warnings = append(r.header.Warnings, set.Warnings...)
	good, err := sim.Simulate(r.n, set.Stimuli)
	if err != nil {
		return nil, 0, err
	}
	var first *netlist.Error
	for vector := range set.Responses.Len() {
		if o := firstDifference(set.Responses, good, set.Ignore, vector); o >= 0 {
			if mismatches++; first == nil {
				first = netlist.Errorf(netlist.Position{File: file.Name, Line: set.Lines[vector]},
					"the file expects %s to be %s, but the good circuit gives %s", set.Outputs[o],
					bitString([]bool{!good.At(vector, o)}), bitString([]bool{good.At(vector, o)}))
			}
		}
	}
	if first != nil {
		r.header.Warnings = append(r.header.Warnings,
			first.WithHint("%d of the %d vectors would fail a good chip; the circuit's own responses are used here", mismatches, good.Len()))
	}
	set.Responses = good
	return set, mismatches, nil
}

// firstDifference returns the first column in which a vector differs and is not ignored, or -1.
func firstDifference(a, b, ignore *sim.Vectors, vector int) int {
	for column := range a.Width() {
		if a.At(vector, column) != b.At(vector, column) && (ignore == nil || !ignore.At(vector, column)) {
			return column
		}
	}
	return -1
}

// checkVectorOut fails early if vectors could not be written to path, which may be empty.
func (r *run) checkVectorOut(path string) error {
	if path == "" {
		return nil
	}
	if _, err := vectors.FormatOf(path); err != nil {
		return err
	}
	return r.files.Check(path)
}

// addVectors adds a set to the files, unless path is empty.
func (r *run) addVectors(path string, set *vectors.Set) error {
	if path == "" {
		return nil
	}
	format, err := vectors.FormatOf(path)
	if err != nil {
		return err
	}
	return r.files.Add(path, func(w io.Writer) error { return vectors.Write(w, format, set, r.n) })
}

// written lists path unless it is empty.
func written(path string) []string {
	if path == "" {
		return []string{}
	}
	return []string{path}
}

// given lists a file unless it is nil.
func given(file *api.File) []api.File {
	if file == nil {
		return nil
	}
	return []api.File{*file}
}
