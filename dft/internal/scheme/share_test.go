package scheme_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/forms"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/netlist"
)

func TestSharedControlsKeepEveryPromise(t *testing.T) {
	two := forms.New(2)
	degenerate := []esop.Form{
		forms.With(forms.With(forms.New(0), true), true),
		forms.With(forms.With(forms.With(two, false), true), false),
		forms.With(forms.With(two, true, "11"), true, "11"),
		forms.With(forms.With(two, false, "1-"), true, "1-"),
		forms.With(forms.With(forms.With(two, true), false, "00", "0-"), false, "-0"),
	}
	for _, s := range scheme.All {
		if !s.Shares {
			continue
		}
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			for i, form := range degenerate {
				checkShared(t, s, form, uint64(i))
			}
			for seed := range *formCount {
				checkShared(t, s, forms.Random(seed, s.Accepts), seed)
			}
		})
	}
}

func checkShared(t *testing.T, s scheme.Scheme, form esop.Form, seed uint64) {
	t.Helper()
	p := scheme.Params{Multiplicity: 1 + int(seed%4)}
	apart := build(t, s.Name, form, p)
	p.Share = true
	w := build(t, s.Name, form, p)
	for _, broken := range []string{missionError(form, w), escape(s, w, seed)} {
		if broken != "" {
			t.Fatalf("seed %d: %s in %v", seed, broken, form)
		}
	}
	var want []string
	for _, o := range form.Outputs {
		want = append(want, map[bool]string{false: "k0=false", true: "k1=true"}[o.Constant])
	}
	slices.Sort(want)
	want = append(slices.Compact(want), tieOffs(apart)[len(form.Outputs):]...)
	if got := tieOffs(w); !slices.Equal(got, want) {
		t.Fatalf("seed %d: controls %v, want %v", seed, got, want)
	}
	if !slices.EqualFunc(newOracle(w).responses(), newOracle(apart).responses(), slices.Equal) {
		t.Fatalf("seed %d: sharing changes the responses of %v", seed, form)
	}
}

func tieOffs(w *scheme.Network) (list []string) {
	for _, c := range w.Controls {
		list = append(list, fmt.Sprint(w.Netlist.NetName(c.Net), "=", c.Tie))
	}
	return list
}

// A scheme shares just if it has a control for each output, and those with one tie-off always get one column.
func TestSchemesShareWhereTheirColumnsAllow(t *testing.T) {
	for _, s := range scheme.All {
		alike := true
		for seed := range *formCount {
			form := forms.Random(seed, s.Accepts)
			alike = alike && startsAlike(form, build(t, s.Name, form, scheme.Params{Multiplicity: 2}))
		}
		if alike != s.Shares {
			t.Errorf("%s: Shares is %v, but its columns say %v", s.Name, s.Shares, alike)
		}
	}
}

func startsAlike(form esop.Form, w *scheme.Network) bool {
	first := map[bool]netlist.Net{}
	for j := range form.Outputs {
		if j >= len(w.Controls) || w.Netlist.NetName(w.Controls[j].Net) != fmt.Sprint("k", j) {
			return false
		}
		k := w.Controls[j]
		other, seen := first[k.Tie]
		if !seen {
			first[k.Tie] = k.Net
		} else if slices.ContainsFunc(w.Vectors, func(v []bool) bool { return v[k.Net] != v[other] }) {
			return false
		}
	}
	return true
}

func TestSchemesThatCannotShareSayWhy(t *testing.T) {
	form := forms.With(forms.New(2), false, "11")
	for _, s := range scheme.All {
		if s.Shares {
			continue
		}
		_, err := s.Build(t.Context(), form.Netlist("t"), form, scheme.Params{Share: true})
		var refusal *netlist.Error
		if !errors.As(err, &refusal) {
			t.Fatalf("%s: got %v", s.Name, err)
		}
		why, ok := strings.CutPrefix(refusal.Message, "scheme "+s.Name+" cannot share its controls: ")
		if !ok || why == "" || refusal.Limit || !strings.Contains(refusal.Hint, "--share-controls") || !strings.Contains(refusal.Hint, "kalay") {
			t.Errorf("%s: got %+v", s.Name, *refusal)
		}
	}
}
