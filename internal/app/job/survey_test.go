package job

import (
	"reflect"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func surveyOf(t *testing.T, verilog string) *api.Survey {
	t.Helper()
	const library = `library(l) {
		cell(XOR) { pin(A) { direction: input; } pin(B) { direction: input; } pin(Y) { direction: output; function: "A^B"; } }
		cell(AND) { pin(A) { direction: input; } pin(B) { direction: input; } pin(Y) { direction: output; function: "A&B"; } }
		cell(FF) { ff(IQ, IQN) { clocked_on: "C"; next_state: "D"; } pin(C) { direction: input; } pin(D) { direction: input; } pin(Q) { direction: output; function: "IQ"; } } }`
	design := api.Design{Files: []api.File{{Name: "t.v", Data: []byte(verilog)}}, Liberty: []api.File{{Name: "l.lib", Data: []byte(library)}}}
	r, err := Syndrome(t.Context(), &api.SyndromeRequest{Design: design, Survey: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r.Survey
}

// A stuck input of an XOR leaves half of the ones, so its four pin faults are missed, and those of an input that feeds nothing else.
func TestSurveyPlacesMissedFaults(t *testing.T) {
	const flat = `module t(input c, a, b, scan_en, test_mode, output y, z); wire d, e; wire [1:0] \alu.sum ;
		XOR _1_(.A(a), .B(b), .Y(d)); FF _2_(.C(c), .D(d), .Q(\alu.sum [0]));
		AND _3_(.A(a), .B(b), .Y(e)); FF _4_(.C(c), .D(e), .Q(\alu.sum [1]));
		AND _5_(.A(\alu.sum [0]), .B(scan_en), .Y(y)); AND _6_(.A(\alu.sum [1]), .B(a), .Y(z)); endmodule`
	const nested = `module keep(input c, d, output y); wire q; FF r(.C(c), .D(d), .Q(q)); AND o(.A(q), .B(q), .Y(y)); endmodule
		module mix(input a, b, output y); XOR x(.A(a), .B(b), .Y(y)); endmodule
		module t(input c, a, b, output y, z, w); wire d; XOR g(.A(a), .B(b), .Y(d)); keep k(c, d, y); mix m(a, b, z); AND h(.A(a), .B(b), .Y(w)); endmodule`
	type missed = map[string]int
	for text, want := range map[string][3]missed{
		flat:   {{"alu": 4}, {"alu.sum": 4}, {"_1_": 4}},
		nested: {{"t": 4, "m": 4}, {"k.q": 4, "z": 4}, {"g": 4, "m.x": 4}},
	} {
		s := surveyOf(t, text)
		got := [3]missed{{}, {}, {}}
		for i, spots := range [][]api.BlindSpot{s.BlindSpots.Modules, s.BlindSpots.Registers, s.BlindSpots.Instances} {
			for _, spot := range spots {
				got[i][spot.Name] = spot.Missed
			}
		}
		if !reflect.DeepEqual(got, want) || s.BlindSpots.Instances[0].Faults != 6 {
			t.Errorf("got %+v, want %v", s.BlindSpots, want)
		}
	}
	s := surveyOf(t, flat)
	if s.FlipFlops != 2 || s.ScanEnable != "scan_en" || s.TestMode != "" {
		t.Errorf("got %+v", s)
	}
}
