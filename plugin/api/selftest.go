package api

// SelfTestRequest asks for a chip that tests itself.
type SelfTestRequest struct {
	Design
	Limits
	Method     string   `json:"method"`      // "lfsr" or "syndrome"; empty means the first.
	Length     int      `json:"length"`      // For lfsr, how many patterns; 0 means 1024.
	MaxSupport int      `json:"max_support"` // For syndrome, the most inputs of a cone; 0 means 20.
	Clock      string   `json:"clock"`       // The port that runs the test; if empty, the one with the most flip-flops.
	DontTouch  []string `json:"dont_touch"`  // For lfsr, the nets and instances that get no control point: names, buses or globs.
	Effort     int      `json:"effort"`      // For lfsr: the search for test points takes work in proportion; 0 means 4.
	Out        string   `json:"out"`         // The folder to write to; may be empty.
}

// SelfTestResult describes such a chip.
type SelfTestResult struct {
	Header
	Method string `json:"method"`
	Clock  string `json:"clock"`
	Start  string `json:"start"`  // The added input. AddedOutputs has done, and then pass.
	Cycles string `json:"cycles"` // The rising edges of Clock from Start until done.

	// One of these is set, by the method.
	*LFSRTest
	*SyndromeTest

	TestChip
}

// LFSRTest describes a self-test by scan chains and a signature.
type LFSRTest struct {
	Patterns          int    `json:"patterns"`
	Chains            int    `json:"chain_count"`
	ScanCells         int    `json:"scan_cells"` // The added ones included.
	Signature         string `json:"signature"`  // Of a good chip, in hexadecimal, with a digit for each four stages.
	ControlPoints     int    `json:"control_points"`
	ObservationPoints int    `json:"observation_points"`
}

// SyndromeTest describes a self-test that exhausts every cone, and counts its ones.
type SyndromeTest struct {
	Cones
	Controls int `json:"controls"`
	Taps     int `json:"taps"`
	Lanes    int `json:"lanes"` // The most nets that share a pass.

	// WithLFSR is the price of the other method, at its defaults. It is nil if that could not be found in time.
	WithLFSR *SelfTestPrice `json:"with_lfsr"`
	Price    SelfTestPrice  `json:"price"` // The same figures of this one.
}

// SelfTestPrice is what a self-test costs, and what it detects.
type SelfTestPrice struct {
	Added    int    `json:"added"` // Gates and flip-flops.
	Area     *Areas `json:"area,omitempty"`
	Cycles   string `json:"cycles"`
	Coverage Counts `json:"coverage"`
}
