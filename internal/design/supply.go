package design

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// SupplyLevel tells the name of a supply: it returns One for power, Zero for ground, and None for any other name.
func SupplyLevel(name string) Net {
	if len(name) < 3 || len(name) > 16 {
		return netlist.None
	}
	name = strings.ToLower(name)
	has := func(part string) bool { return strings.Contains(name, part) }
	switch {
	case has("vss") || has("gnd") || slices.Contains([]string{"vnb", "vpw", "vbn", "vee", "vsub", "ground"}, name):
		return Zero
	case has("vdd") || has("vcc") || has("vpwr") || slices.Contains([]string{"vpb", "vnw", "vbp", "kapwr", "pwr", "power", "vswitch"}, name):
		return One
	}
	return netlist.None
}
