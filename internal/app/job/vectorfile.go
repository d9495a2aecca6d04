package job

import (
	"bytes"
	"cmp"
	"io"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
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
	r.warnOfSupplies(file.Name, set)
	r.warnOfForbidden(file.Name, set)
	own, err := goodSet(r.n, set.Stimuli)
	if err != nil {
		return nil, 0, err
	}
	good := own.Responses
	set.Stimuli, set.Ignore = own.Stimuli, eitherMask(set.Ignore, own.Ignore)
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

func (r *run) warnOfSupplies(file string, set *vectors.Set) {
	levels := edit.Supplies(r.n)
	for _, input := range slices.Sorted(maps.Keys(levels)) {
		for vector := range set.Stimuli.Len() {
			if set.Stimuli.At(vector, int(input)) != levels[input] {
				r.header.Warnings = append(r.header.Warnings,
					netlist.Errorf(netlist.Position{File: file, Line: set.Lines[vector]}, "this vector does not hold the supply %s at %d, so it would fail a good chip",
						r.n.NetName(input), bit(levels[input])).WithHint("supplies are taken at their levels here, and are written so by -o"))
				return
			}
		}
	}
}

func (r *run) warnOfForbidden(file string, set *vectors.Set) {
	cells := faultset.Forbidden(r.rules, set.Stimuli)
	first := slices.IndexFunc(cells, func(c *netlist.Cell) bool { return c != nil })
	if first < 0 {
		return
	}
	state := r.rules.NetName(cells[first].Outputs[0].Net)
	count := len(slices.DeleteFunc(cells, func(c *netlist.Cell) bool { return c == nil }))
	r.header.Warnings = append(r.header.Warnings,
		netlist.Errorf(netlist.Position{File: file, Line: set.Lines[first]}, "this vector gives the flip-flop %s a state that its asserted set or reset forbids", state).
			WithHint("%d of the %d vectors do so, and may fail a good chip unless its resets are blocked; \"faultline atpg --vectors\" does not rely on them", count, set.Stimuli.Len()))
}

// goodSet returns some stimuli, with the supplies at their levels, and what a good chip is sure to answer.
func goodSet(n *netlist.Netlist, stimuli *sim.Vectors) (*vectors.Set, error) {
	if levels := edit.Supplies(n); len(levels) > 0 {
		stimuli = faultset.Remake(stimuli, func(_ int, row []bool) {
			for input, level := range levels {
				row[input] = level
			}
		})
	}
	set, err := vectors.NewSet(n, stimuli)
	if err == nil {
		set.Ignore, err = faultset.Unknown(n, stimuli)
	}
	return set, err
}

func eitherMask(a, b *sim.Vectors) *sim.Vectors {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return faultset.Remake(a, func(vector int, row []bool) {
		for i := range row {
			row[i] = row[i] || b.At(vector, i)
		}
	})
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
