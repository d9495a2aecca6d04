package dft

import (
	"cmp"
	"strings"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/netlist"
)

// DefaultScheme takes the smallest form, and tests it with n+6 vectors.
const DefaultScheme = "kalay"

// Options tunes [Build] and [Compare]. The zero value is ready to use.
type Options struct {
	Scheme string // One of [Schemes]; empty means [DefaultScheme].
	Form   string // "esop", "grm", "fprm" or "pprm"; empty means the freest that the scheme takes.

	KeepForm  bool // Use the source's own cubes, in order; it must be an XOR of products, as a ".type esop" PLA is.
	DontCares bool // Let the network differ from the source on its don't-cares.
	Effort    int  // As in [esop.Options].

	Multiplicity int  // For saluja, how many faults at once to find; 0 means 2.
	Long         bool // For esop-diag, use the long set of vectors, which tells more faults apart.
	Diagnosis    bool // Measure [Design.Diagnosis], in time that grows as the square of the network.

	Jobs     int                                 // Threads; 0 means all cores. The design does not depend on it.
	Memory   int64                               // As in [esop.Options].
	Progress func(stage string, done, total int) // Called now and then, never twice at once; may be nil.
}

// Scheme describes one way to build a testable network.
type Scheme struct {
	Name    string
	Form    esop.Kind // The freest form that it takes.
	Claims  []Model   // What it is meant to find in full. Empty for one that is kept only for comparison.
	Vectors string    // How many it needs for n inputs and m outputs, such as "n+4".
	Summary string
}

// Schemes lists every scheme.
func Schemes() []Scheme {
	var all []Scheme
	for _, s := range scheme.All {
		all = append(all, Scheme{s.Name, freest[s.Accepts], modelsOf(s.Claims), s.Vectors, s.Summary})
	}
	return all
}

var freest = [...]esop.Kind{scheme.Positive: esop.PPRM, scheme.Fixed: esop.FPRM, scheme.Mixed: esop.ESOP}

var nowhere netlist.Position

func usage(format string, args ...any) *netlist.Error {
	return netlist.Errorf(nowhere, format, args...)
}

// check returns the scheme and the kind of form that the options ask for.
func (o Options) check() (scheme.Scheme, esop.Kind, error) {
	s, ok := scheme.Find(cmp.Or(o.Scheme, DefaultScheme))
	switch {
	case !ok:
		var names []string
		for _, known := range scheme.All {
			names = append(names, known.Name)
		}
		return s, 0, usage("there is no scheme %q", o.Scheme).WithHint("choose one of %s", strings.Join(names, ", "))
	case o.Multiplicity != 0 && s.Name != "saluja":
		return s, 0, usage("--multiplicity has no meaning for scheme %s", s.Name).WithHint("add --scheme saluja")
	case o.Long && s.Name != "esop-diag":
		return s, 0, usage("--long has no meaning for scheme %s", s.Name).WithHint("add --scheme esop-diag")
	}
	if err := o.checkCommon(); err != nil {
		return s, 0, err
	}
	kind, err := o.kindFor(s)
	return s, kind, err
}

// checkCommon looks for mistakes that do not depend on the scheme.
func (o Options) checkCommon() error {
	switch {
	case o.Multiplicity < 0:
		return usage("--multiplicity is %d, but it counts faults and must be at least 1", o.Multiplicity)
	case o.Effort < 0:
		return usage("--effort is %d, but it must be at least 1", o.Effort)
	case o.KeepForm && (o.DontCares || o.Effort != 0):
		return usage("--keep-form leaves the cubes as they are, so --dont-cares and --effort can do nothing").WithHint("leave out one or the other")
	case o.Form != "":
		_, err := esop.ParseKind(o.Form)
		return err
	}
	return nil
}

func (o Options) kindFor(s scheme.Scheme) (esop.Kind, error) {
	limit := freest[s.Accepts]
	if o.Form == "" {
		return limit, nil
	}
	kind, err := esop.ParseKind(o.Form)
	if err == nil && kind < limit {
		return kind, usage("scheme %s needs the form %s, and cannot take %s", s.Name, limit, kind).
			WithHint("leave out --form, or choose a scheme such as kalay, which takes any form")
	}
	return kind, err
}

// stage returns the progress callback of one part of the work, or nil.
func (o Options) stage(name string) func(done, total int) {
	if o.Progress == nil {
		return nil
	}
	return func(done, total int) { o.Progress(name, done, total) }
}
