package tester

import (
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
)

// tokenLimit is below the 1,024 characters that STIL and Verilog tools must take in one token.
const tokenLimit = 1000

// signalNames returns a name for each signal that no other has, as a bit of a bus and an escaped name may.
func signalNames(signals []Signal) []string {
	all := make([]string, len(signals))
	for i, s := range signals {
		all[i] = s.Name
	}
	names.Set{}.Settle(all)
	return all
}

// logName spells a name as one word of a testbench's output. Scripts search that for PASS, which BYPASS must not supply.
func logName(name string) string {
	return strings.ReplaceAll(names.VerilogText(name), "PASS", "P%41SS")
}

// stilName quotes a name. Lists of signals stand in single quotes, and some readers skip a block by counting its braces.
func stilName(name string) string { return `"` + names.ASCII(name, `"'\{}`) + `"` }
