package job

import (
	"cmp"
	"context"
	"io"
	"maps"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// readVectors returns a file's set with the good circuit's responses, and in how many vectors the file has others.
// It fails with the context's error if that ends.
func (r *run) readVectors(file api.File) (set *vectors.Set, mismatches int, err error) {
	source, n := textSource(file), r.n
	in := &meter{ctx: r.ctx, progress: r.stage("MiB of vectors read")}
	set, err = await(r.ctx, func() (*vectors.Set, error) { return in.read(source, n) })
	if err != nil {
		return nil, 0, cmp.Or(r.ctx.Err(), err)
	}
	r.header.Warnings = append(r.header.Warnings, set.Warnings...)
	r.warnOfSupplies(source.Name, set)
	r.warnOfForbidden(source.Name, set)
	own, err := respond(r.ctx, r.n, set.Stimuli, sim.Options{Jobs: r.jobs, Progress: r.stage("good responses worked out")})
	if err != nil {
		return nil, 0, err
	}
	set.Stimuli, set.Ignore = own.Stimuli, eitherMask(set.Ignore, own.Ignore)
	mismatches = r.warnOfMismatches(source.Name, set, own.Responses)
	set.Responses = own.Responses
	return set, mismatches, nil
}

// meter passes on a file's bytes until a context ends, and reports how many.
type meter struct {
	ctx        context.Context
	progress   func(done, total int)
	file       io.Reader
	done, size int64
}

func (m *meter) read(source textfile.Source, n *netlist.Netlist) (*vectors.Set, error) {
	file, size, err := textfile.Open(source)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	m.file, m.size = file, size
	return vectors.Read(m, source.Name, n)
}

func (m *meter) Read(to []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	count, err := m.file.Read(to)
	before := m.done >> 20
	m.done += int64(count)
	if m.done>>20 > before {
		m.progress(int(m.done>>20), int(max(m.size, m.done)>>20)+1)
	}
	return count, err
}

// warnOfMismatches returns in how many vectors a set expects other responses than the good ones.
func (r *run) warnOfMismatches(file string, set *vectors.Set, good *sim.Vectors) (mismatches int) {
	wrong, first := make([]uint64, (good.Len()+63)/64), -1
	for o := range set.Responses.Width() {
		for word, expected := range set.Responses.Column(o) {
			differs := expected ^ good.Column(o)[word]
			if set.Ignore != nil {
				differs &^= set.Ignore.Column(o)[word]
			}
			wrong[word] |= differs
		}
	}
	for word, patterns := range slices.Backward(wrong) {
		if patterns != 0 {
			mismatches, first = mismatches+bits.OnesCount64(patterns), 64*word+bits.TrailingZeros64(patterns)
		}
	}
	if first >= 0 {
		o := firstDifference(set.Responses, good, set.Ignore, first)
		r.header.Warnings = append(r.header.Warnings,
			netlist.Errorf(netlist.Position{File: file, Line: set.Lines[first]}, "the file expects %s to be %d, but the good circuit gives %d",
				set.Outputs[o], bit(!good.At(first, o)), bit(good.At(first, o))).
				WithHint("%d of the %d vectors would fail a good chip; the circuit's own responses are used here", mismatches, good.Len()))
	}
	return mismatches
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
	cells := faultset.Forbidden(r.ctx, r.rules, set.Stimuli)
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
	return respond(context.Background(), n, stimuli, sim.Options{Jobs: 1})
}

// respond is goodSet for work that may be long.
func respond(ctx context.Context, n *netlist.Netlist, stimuli *sim.Vectors, opt sim.Options) (set *vectors.Set, err error) {
	if levels := edit.Supplies(n); len(levels) > 0 {
		stimuli = stimuli.Mapped(func(column, _ int, word uint64) uint64 {
			if level, isSupply := levels[netlist.Net(column)]; isSupply {
				return -uint64(bit(level))
			}
			return word
		})
	}
	set = &vectors.Set{Inputs: n.InputNames(), Outputs: n.OutputNames(), Stimuli: stimuli}
	set.Responses, err = sim.Responses(ctx, n, stimuli, opt)
	if err == nil {
		set.Ignore, err = faultset.UnknownWithin(ctx, n, stimuli, opt)
	}
	return set, err
}

func eitherMask(a, b *sim.Vectors) *sim.Vectors {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return a.Mapped(func(column, index int, word uint64) uint64 { return word | b.Column(column)[index] })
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
