package yosys_test

import "testing"

func TestCutConesInYosys(t *testing.T) {
	for pass, hasTestbench := range map[string]bool{"faultline_repair -max-support 4": false, "faultline_selftest -method syndrome -max-support 4": true} {
		t.Run(pass, func(t *testing.T) {
			b := newBench(t)
			b.synthesise("chip.v", "-top pair -flatten")
			log := b.yosys("read_rtlil gold.il", "design -save source", pass+" -o out", "check -assert", "write_verilog written.v",
				"design -load source", pass+" -tie-off", "check -assert", "write_rtlil tied.il")
			wantWords(t, log, "no cone has more than 4 inputs")
			if hasTestbench {
				b.wantPass("written.v")
			} else {
				b.yosys(proof("pair", "tied.il")...)
			}
		})
	}
}
