package api

// DiagnoseRequest asks which faults explain the responses that a tester saw.
type DiagnoseRequest struct {
	Design
	Limits
	Vectors  *File    `json:"vectors"`  // What was applied, which may be the STIL of a scan job; nil if Observed says.
	Observed File     `json:"observed"` // The same vectors with the responses that were seen, just those, or a scan testbench's log.
	Faults   []string `json:"faults"`   // Models, named as in [ModelCounts]; empty means "stuck".
	Nearest  int      `json:"nearest"`  // How many faults to rank if none matches; 0 means 10.
	Out      string   `json:"out"`      // A file to write the result to, as JSON; may be empty.
}

// DiagnoseResult is a diagnosis.
type DiagnoseResult struct {
	Header
	Models         []string  `json:"models"`
	Vectors        int       `json:"vectors"`
	FailingVectors int       `json:"failing_vectors"`
	Failures       int       `json:"failures"`   // Wrong responses, each of one output under one vector.
	Candidates     []string  `json:"candidates"` // The faults that give just the observed responses; "none" is the good circuit.
	Truncated      bool      `json:"truncated"`  // Whether more double faults or bridges match than are listed.
	Matches        []Suspect `json:"matches"`    // The candidates but "none", with their places.
	Nearest        []Suspect `json:"nearest"`    // If there are no candidates, the faults that come closest, the best first.
}

// Suspect is a fault, and how well it explains what was seen.
type Suspect struct {
	Fault       string `json:"fault"`
	Model       string `json:"model"`
	Unexplained int    `json:"unexplained"` // Failures that it does not cause.
	Extra       int    `json:"extra"`       // Failures that it causes, but that were not seen.
	File        string `json:"file"`
	Line        int    `json:"line"`
	Place
}
