package api

// NetworkOptions holds the choices that [DFTRequest] and [CompareRequest] share.
type NetworkOptions struct {
	Form         string `json:"form"`         // "esop", "grm", "fprm" or "pprm"; empty means the freest that the scheme takes.
	KeepForm     bool   `json:"keep_form"`    // Whether to use the cubes of a ".type esop" PLA as written.
	DontCares    bool   `json:"dont_cares"`   // Whether the network may differ from the design on its don't-cares.
	Effort       int    `json:"effort"`       // As in [ESOPRequest].
	Multiplicity int    `json:"multiplicity"` // For saluja, how many faults at once; 0 means 2.
	Long         bool   `json:"long"`         // For esop-diag, whether to use the long set of vectors.

	Length        int  `json:"length"`         // For points, how many vectors; 0 means 1024.
	ShareControls bool `json:"share_controls"` // For a two-level scheme, whether to have one control for each tie-off value.
}

// DFTRequest asks for an equivalent network that few vectors test.
type DFTRequest struct {
	Design
	Limits
	NetworkOptions
	// Scheme is empty for "kalay" where that can be built, and "points" elsewhere or if Length or DontTouch is set.
	Scheme    string   `json:"scheme"`
	DontTouch []string `json:"dont_touch"` // For points, the nets and instances that get no control point: names, buses or globs.
	Diagnosis bool     `json:"diagnosis"`  // Whether to measure how well responses tell faults apart.
	Out       string   `json:"out"`        // The folder to write to; may be empty.
}

// DFTResult describes a testable network. Unless it is Verified, or each missed fault is in EscapeReasons, nothing is written.
type DFTResult struct {
	Header
	Network
	TieOffs      map[string]int    `json:"tie_offs"`
	Complements  map[string]string `json:"complements"` // Added inputs that must carry NOT of the named input, as no constant will do.
	AddedInputs  []string          `json:"added_inputs"`
	AddedOutputs []string          `json:"added_outputs"`
	DontCares    bool              `json:"dont_cares"` // Whether the design has any, and the network was free to use them.
	Source       Size              `json:"source"`
	Area         *Areas            `json:"area,omitempty"` // Of the source and of chip/chip.v, where there is a library.
	Coverage     *Coverage         `json:"coverage"`       // Of single stuck-at faults; nil if time ran out first.
	Diagnosis    *DiagnosisFigures `json:"diagnosis,omitempty"`
	Modules      Modules           `json:"modules"`
	Files        []string          `json:"files"`

	WhyPoints  string       `json:"why_points,omitempty"`  // If no scheme was named, what kept it from being kalay.
	WithPoints *PointsOffer `json:"with_points,omitempty"` // If no scheme was named, and kalay more than doubles the gates.

	// FaultPins has "instance/pin/value" for each missed or redundant fault that is in a library cell of the source.
	FaultPins map[string]string `json:"fault_pins,omitempty"`
}

// Points counts what scheme points adds to a design's own gates.
type Points struct {
	ControlPoints     int `json:"control_points"`
	ObservationPoints int `json:"observation_points"`
	SplitGates        int `json:"split_gates"` // Unmapped gates that were too wide for the vectors, and became trees.
}

// PointsOffer is what scheme points would cost.
type PointsOffer struct {
	Points
	Vectors int    `json:"vectors"`
	Price   Price  `json:"price"`
	Area    *Areas `json:"area,omitempty"`
	Missed  int    `json:"missed"` // Stuck-at faults that are neither detected nor redundant.
}

// Network is what one scheme costs and gives.
type Network struct {
	Scheme     string          `json:"scheme"`
	Points                     // Zero but for that scheme, which has no form and no cubes.
	Form       string          `json:"form"`
	Cubes      int             `json:"cubes"` // Rows of form.pla.
	Literals   int             `json:"literals"`
	Vectors    int             `json:"vectors"`
	Price      Price           `json:"price"`
	Equivalent bool            `json:"equivalent"` // Whether the tied-off network is proved equal to the source.
	Verified   bool            `json:"verified"`   // Whether it also misses no fault that the scheme claims to find.
	Problems   []string        `json:"problems"`   // Why it is not verified.
	Models     []ModelCoverage `json:"models"`     // Stuck-at faults, then each other model that the scheme claims.

	// EscapeReasons says why a missed fault of scheme points could not be given the point that it needs:
	// "dont_touch", "clock_or_reset", "bus", "inside_cell" or "too_few_vectors".
	EscapeReasons map[string]string `json:"escape_reasons,omitempty"`
}

// Size measures logic.
type Size struct {
	Gates         int `json:"gates"`           // As written, however wide.
	TwoInputGates int `json:"two_input_gates"` // That would do the same, with inverters free.
	Depth         int `json:"depth"`
}

// Price is the size of a network, and the pins that it adds.
type Price struct {
	Size
	DepthInUse   int `json:"depth_in_use"` // Like Depth, but without the paths to added outputs.
	AddedInputs  int `json:"added_inputs"`
	AddedOutputs int `json:"added_outputs"`
}

// ModelCoverage is what a network's vectors find of one class of faults.
type ModelCoverage struct {
	ModelCounts              // The model is "stuck", "xor", "multiple", "and" or "or".
	Sample          string   `json:"sample"` // If Sampled, which faults were tried, in words.
	Escaped         []string `json:"escaped"`
	RedundantFaults []string `json:"redundant_faults"`
	UndecidedFaults []string `json:"undecided_faults"`
	Unexpected      int      `json:"unexpected"` // Escaped or undecided faults that are no known gap of the scheme.
}

// DiagnosisFigures says how well responses tell faults apart, on the nets of a network but for those of added outputs.
type DiagnosisFigures struct {
	SingleStuckAt Resolution `json:"single_stuck_at"`
	DoubleStuckAt Resolution `json:"double_stuck_at"`
	AndBridge     Resolution `json:"and_bridge"`
	OrBridge      Resolution `json:"or_bridge"`
}

// Resolution is the diagnosis of one class of faults.
type Resolution struct {
	Faults     int `json:"faults"`
	Undetected int `json:"undetected"` // Those with the good response.
	Unique     int `json:"unique"`     // Those with a wrong response that no other fault of the class has.
}

// Modules names what network.v holds.
type Modules struct {
	Network string `json:"network"` // The combinational network, which the vectors test.
	Whole   string `json:"whole"`   // The design with its flip-flops and added ports: the one to manufacture.
	Tied    string `json:"tied"`    // The design with the controls tied off, to check against the source.
}

// CompareRequest asks what every scheme would cost.
type CompareRequest struct {
	Design
	Limits
	NetworkOptions
	DontTouch []string `json:"dont_touch"` // As in [DFTRequest].
}

// CompareResult holds the checked network of every scheme that takes the design.
type CompareResult struct {
	Header
	Source  Size      `json:"source"`
	Schemes []Network `json:"schemes"`
	Refused []Refusal `json:"refused"`
}

// Refusal says why a scheme has no network.
type Refusal struct {
	Scheme string `json:"scheme"`
	Reason string `json:"reason"`
}
