package scheme_test

import (
	"errors"
	"testing"

	"github.com/faultline-eda/faultline/dft/internal/forms"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/netlist"
)

func TestFitsForeseesTheLimitOnVectors(t *testing.T) {
	kalay, _ := scheme.Find("kalay")
	for _, tc := range []struct {
		inputs, outputs int
		share, fits     bool
	}{
		{8192, 8192, false, true},
		{8192, 8193, false, false},
		{8192, 8193, true, true},
		{11586, 1, true, false},
	} {
		form, p := forms.New(tc.inputs), scheme.Params{Share: tc.share}
		for range tc.outputs {
			form = forms.With(form, false, "11")
		}
		source := form.Netlist("wide")
		err := kalay.Fits(source, p)
		if (err == nil) != tc.fits || err != nil && !isLimit(err) {
			t.Fatalf("%+v: got %v", tc, err)
		}
		if tc.fits {
			continue
		}
		if _, err := kalay.Build(t.Context(), source, form, p); !isLimit(err) {
			t.Errorf("%+v: Fits refuses, but Build gives %v", tc, err)
		}
	}
}

func isLimit(err error) bool {
	refusal, ok := errors.AsType[*netlist.Error](err)
	return ok && refusal.Limit
}
