package api

// StatsRequest asks for the size of a design.
type StatsRequest struct {
	Design
	Limits
	Out string `json:"out"` // A file that gets the result as JSON; may be empty.
}

// StatsResult is the size of a design.
type StatsResult struct {
	Header
	Inputs     []string       `json:"inputs"`  // The bits of the declared ports.
	Outputs    []string       `json:"outputs"` // Likewise.
	Latches    int            `json:"latches"` // Flip-flops and latches.
	BlackBoxes int            `json:"blackboxes"`
	Gates      int            `json:"gates"`
	GateKinds  map[string]int `json:"gate_kinds"`
	Depth      int            `json:"depth"`
	Faults     int            `json:"faults"` // Single stuck-at faults, uncollapsed.
}
