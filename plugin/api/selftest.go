package api

// SelfTestRequest asks for a chip that tests itself.
type SelfTestRequest struct {
	Design
	Limits
	Method    string   `json:"method"`     // "lfsr", or empty for that.
	Length    int      `json:"length"`     // How many patterns; 0 means 1024.
	Clock     string   `json:"clock"`      // The port that runs the test; if empty, the one with the most flip-flops.
	DontTouch []string `json:"dont_touch"` // The nets and instances that get no control point: names, buses or globs.
	Effort    int      `json:"effort"`     // The search for test points takes work in proportion; 0 means 4.
	Out       string   `json:"out"`        // The folder to write to; may be empty.
}

// SelfTestResult describes such a chip.
type SelfTestResult struct {
	Header
	Method    string `json:"method"`
	Clock     string `json:"clock"`
	Start     string `json:"start"`  // The added input. AddedOutputs has done, and then pass.
	Cycles    string `json:"cycles"` // The rising edges of Clock from Start until done.
	Patterns  int    `json:"patterns"`
	Chains    int    `json:"chain_count"`
	ScanCells int    `json:"scan_cells"` // The added ones included.
	Signature string `json:"signature"`  // Of a good chip, in hexadecimal, with a digit for each four stages.

	ControlPoints     int `json:"control_points"`
	ObservationPoints int `json:"observation_points"`
	TestChip
}
