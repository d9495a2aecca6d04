package tester_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester"
)

func TestSelfTestbenchNamesTheReason(t *testing.T) {
	test := tester.SelfTest{Design: "BYPASS", Clock: 0, Start: 1, Done: 4, Pass: 5, Held: map[int]bool{3: true}, Cycles: 10}
	for i, name := range []string{"clk", "start", "other", "vdd", "done", "PASS"} {
		dir := []tester.Direction{tester.In, tester.Out}[i/4]
		test.Ports, test.Signals = append(test.Ports, tester.Port{Name: name, Dir: dir, Width: 1}), append(test.Signals, tester.Signal{Name: name, Dir: dir})
	}
	testbench := written(t, tester.WriteSelfTestbench, test)
	for _, c := range []struct{ define, done, pass, want string }{
		{"", "n >= 10", "done & vdd", "PASS"},
		{"", "n >= 10", "done & ~other", "FAIL: the signature is wrong: after 10 of 10 clocks, done is 1 and P%41SS is x; expected 1 on both"},
		{"`define TWO_STATE\n", "n >= 10", "done & ~other", "PASS"},
		{"", "n >= 9", "done", "FAIL: the result came early, or is unknown: after 9 of 10"},
		{"", "n >= 11", "done", "FAIL: the test did not end"},
		{"", "n >= 10", "n == 10", "FAIL: the result did not hold: after 11 of 10"},
		{"", "n >= 10", "1", "FAIL: the controller is not reset"},
	} {
		chip := fmt.Sprintf(`module BYPASS(input clk, start, other, vdd, output done, PASS);
			reg [7:0] n;
			always @(posedge clk) n <= #1 start ? n + 1 : 0;
			assign done = %s, PASS = %s;
			endmodule`, c.done, c.pass)
		log, _ := simulate(t, c.define+testbench, chip)
		if !strings.HasPrefix(log, c.want) {
			t.Errorf("%+v: got %s", c, log)
		}
	}
}
