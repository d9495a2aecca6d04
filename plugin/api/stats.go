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

	Area     *float64 `json:"area"`     // Of all cells, in the library's units; nil with no library.
	Mapped   bool     `json:"mapped"`   // Whether cells of a library hold any of its logic.
	Clocks   []string `json:"clocks"`   // The inputs that clock flip-flops or enable latches.
	Resets   []string `json:"resets"`   // The inputs that set or reset them without a clock.
	Supplies []string `json:"supplies"` // The inputs that carry power or ground.
	Buses    int      `json:"buses"`    // Nets with three-state drivers.
}
