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

// Points is the scheme that keeps the source's gates, and adds control points and observation points to them.
const Points = "points"

// defaultLength is the number of vectors of [Points].
const defaultLength = 1024

// Options tunes [Build] and [Compare]. The zero value is ready to use.
type Options struct {
	// Scheme is one of [Schemes]. Empty means [DefaultScheme], or [Points] if Length or DontTouch is set. It also
	// means Points if the form or its network is past a limit, unless Form, KeepForm or Diagnosis is set.
	Scheme string
	Form   string // "esop", "grm", "fprm" or "pprm"; empty means the freest that the scheme takes.

	KeepForm  bool // Use the source's own cubes, in order; it must be an XOR of products, as a ".type esop" PLA is.
	DontCares bool // Let the network differ from the source on its don't-cares.
	Effort    int  // As in [esop.Options]. For points, the search takes work in proportion.

	ShareControls bool // Have one control for each tie-off value, in place of one for each output.

	Length    int      // For points, how many vectors; 0 means 1024.
	DontTouch []string // For points, the nets and instances that get no control point: names, buses or globs.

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
	Form    esop.Kind // The freest form that it takes. [Points] takes none.
	Claims  []Model   // What it is meant to find in full. Empty for one that is kept only for comparison.
	Vectors string    // How many it needs for n inputs and m outputs, such as "n+4".
	Summary string

	SharesControls bool // Whether it takes [Options.ShareControls].
}

// Schemes lists every scheme.
func Schemes() []Scheme {
	var all []Scheme
	for _, s := range scheme.All {
		all = append(all, Scheme{s.Name, freest[s.Accepts], modelsOf(s.Claims), s.Vectors, s.Summary, s.Shares})
	}
	return append(all, Scheme{Points, esop.ESOP, []Model{StuckAt}, "--length", "test points in your own gates, for any circuit", false})
}

var freest = [...]esop.Kind{scheme.Positive: esop.PPRM, scheme.Fixed: esop.FPRM, scheme.Mixed: esop.ESOP}

var nowhere netlist.Position

func usage(format string, args ...any) *netlist.Error {
	return netlist.Errorf(nowhere, format, args...)
}

// wantsPoints reports whether the options ask for [Points], by name or by a choice that only it offers.
func (o Options) wantsPoints() bool {
	return o.Scheme == Points || o.Scheme == "" && (o.Length != 0 || len(o.DontTouch) > 0)
}

// mayFallBack reports whether [Points] would do where the default scheme is past a limit.
func (o Options) mayFallBack() bool {
	return o.Scheme == "" && o.Form == "" && !o.KeepForm && !o.Diagnosis
}

func (o Options) checkPoints() error {
	for _, flag := range []struct {
		name  string
		given bool
	}{
		{"form", o.Form != ""}, {"keep-form", o.KeepForm}, {"dont-cares", o.DontCares}, {"diagnosis", o.Diagnosis},
		{"multiplicity", o.Multiplicity != 0}, {"long", o.Long},
	} {
		if flag.given {
			return usage("--%s has no meaning for scheme points, which keeps the source's gates", flag.name).WithHint("leave it out")
		}
	}
	if o.ShareControls {
		return usage("scheme points cannot share its controls further: all its control points have at most 8 between them").
			WithHint("leave out --share-controls")
	}
	return o.checkCommon()
}

func (o Options) params() scheme.Params {
	return scheme.Params{Multiplicity: cmp.Or(o.Multiplicity, 2), Long: o.Long, Share: o.ShareControls}
}

// check returns the two-level scheme and the kind of form that the options ask for.
func (o Options) check() (scheme.Scheme, esop.Kind, error) {
	s, ok := scheme.Find(cmp.Or(o.Scheme, DefaultScheme))
	switch {
	case !ok:
		var names []string
		for _, known := range Schemes() {
			names = append(names, known.Name)
		}
		return s, 0, usage("there is no scheme %q", o.Scheme).WithHint("choose one of %s", strings.Join(names, ", "))
	case o.Multiplicity != 0 && s.Name != "saluja":
		return s, 0, usage("--multiplicity has no meaning for scheme %s", s.Name).WithHint("add --scheme saluja")
	case o.Long && s.Name != "esop-diag":
		return s, 0, usage("--long has no meaning for scheme %s", s.Name).WithHint("add --scheme esop-diag")
	case o.Length != 0:
		return s, 0, usage("--length has no meaning for scheme %s, whose vectors follow from the inputs", s.Name).WithHint("choose --scheme points")
	case len(o.DontTouch) > 0:
		return s, 0, usage("--dont-touch cannot hold for scheme %s, which rebuilds all the logic", s.Name).WithHint("choose --scheme points")
	}
	if err := cmp.Or(o.checkCommon(), s.Check(o.params())); err != nil {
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
	case o.Length < 0:
		return usage("--length is %d, but it counts vectors and must be at least 1", o.Length)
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

func (o Options) memory() int64 { return cmp.Or(max(o.Memory, 0), 2<<30) }

// stage returns the progress callback of one part of the work, or nil.
func (o Options) stage(name string) func(done, total int) {
	if o.Progress == nil {
		return nil
	}
	return func(done, total int) { o.Progress(name, done, total) }
}
