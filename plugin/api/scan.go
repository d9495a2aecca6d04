package api

// ScanRequest asks for scan chains, and serial patterns for them.
type ScanRequest struct {
	Design
	Limits
	Chains   int      `json:"chains"`    // 0 means one for each clock, and more if one would have over 1,000 cells.
	DontScan []string `json:"dont_scan"` // The cells to leave as they are: names or globs.
	Clock    string   `json:"clock"`     // The port that stands in for clocks that logic makes; if empty, the one with the most flip-flops.
	Vectors  *File    `json:"vectors"`   // Vectors of the full-scan view to apply, in place of generated ones; may be nil.
	Effort   int      `json:"effort"`    // As in [ATPGRequest].
	Seed     uint64   `json:"seed"`

	Existing   bool   `json:"existing"`    // Whether to insert nothing, and trace the chains that the design has.
	ScanEnable string `json:"scan_enable"` // With Existing, the port that makes them shift.

	Out string `json:"out"` // The folder to write to; may be empty.
}

// ScanResult describes a scanned chip and its patterns.
type ScanResult struct {
	Header
	Chains   []ScanChain `json:"chains"`
	Vectors  int         `json:"vectors"`  // The patterns that have a capture cycle.
	Patterns int         `json:"patterns"` // Those, after the tests of the chains. A fault's first vector counts these.
	Cycles   int         `json:"cycles"`
	TestChip
}

// ScanChain is one chain.
type ScanChain struct {
	ScanIn  string   `json:"scan_in"`
	ScanOut string   `json:"scan_out"`
	Clock   string   `json:"clock"`  // Of its first cell.
	Clocks  []string `json:"clocks"` // All that it uses.
	Cells   []string `json:"cells"`  // From ScanIn: instances or, for a flip-flop that is none, its state.
}

// TestChip is what the results of scan and selftest share.
type TestChip struct {
	Equivalent   bool           `json:"equivalent"` // Whether the chip is proved equal to the source in normal use. Otherwise there is no result.
	TieOffs      map[string]int `json:"tie_offs"`
	AddedOutputs []string       `json:"added_outputs"`
	Area         *Areas         `json:"area,omitempty"` // Of the source and of chip/chip.v, where there is a library.
	BlackBoxes   []string       `json:"black_boxes"`    // The modules that a simulation needs a model of.
	Violations   []Violation    `json:"violations"`

	// Coverage is of the source's faults, under the cycles that the chip is really given.
	Coverage Coverage `json:"coverage"`
	// Lost counts, by reason, the faults that have escaped or are undecided. A reason is the kind of a violation, or
	// "test_mode", "flip_flop", "shifting", "patterns", "aliased", "effort" or "timeout".
	Lost      map[string]int `json:"lost"`
	ChainTest int            `json:"chain_test"` // The detected faults that upset shifting, and so are left to the test of the chains.
	Files     []string       `json:"files"`
	Faults    []GradedFault  `json:"faults"`

	Listing Listing[GradedFault] `json:"-"`
}

// Violation is a place that breaks a rule of scan design, and what was done about it.
type Violation struct {
	// Kind is "port_reset", "logic_reset", "clock_gate", "generated_clock", "falling_edge", "several_clocks",
	// "clock_as_data", "latch", "black_box", "loop", "bus" or "not_scanned".
	Kind     string   `json:"kind"`
	Instance string   `json:"instance"` // A net, where that has no cell.
	File     string   `json:"file"`
	Line     int      `json:"line"`
	Action   string   `json:"action"`
	Cells    []string `json:"cells"` // For a clock or a reset, the flip-flops and latches that it reaches.
}
