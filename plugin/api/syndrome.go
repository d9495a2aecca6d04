package api

// SyndromeRequest asks for a verdict on every stuck-at fault.
type SyndromeRequest struct {
	Design
	Limits
	MaxSupport int    `json:"max_support"` // The widest output that is practical to test; 0 means 32.
	AllInputs  bool   `json:"all_inputs"`  // Whether to count over all inputs, not each output's support.
	Waive      []File `json:"waive"`       // Lists of faults to leave out, one a line.
	Out        string `json:"out"`         // A file to write the result to, as JSON or as an .html page; may be empty.

	// OnlyUntestable leaves all other faults out of the result's Faults, which is then far quicker to send.
	OnlyUntestable bool `json:"only_untestable"`
	// Survey asks for the result's Survey.
	Survey bool `json:"survey,omitempty"`
}

// SyndromeResult holds the verdicts on a design.
type SyndromeResult struct {
	Header
	*Survey // Nil unless it was asked for.

	MaxSupport int              `json:"max_support"`
	Resettable int              `json:"resettable"` // Flip-flops whose asynchronous set or reset must be blocked during the test.
	Summary    SyndromeSummary  `json:"summary"`
	Methods    map[string]int   `json:"methods"` // How many faults each method decided.
	Outputs    []SyndromeOutput `json:"outputs"`
	Faults     []SyndromeFault  `json:"faults"`

	Listing Listing[SyndromeFault] `json:"-"`
}

// SyndromeSummary counts the faults by verdict. Waived ones are in no other count.
type SyndromeSummary struct {
	Faults      int `json:"faults"`
	Testable    int `json:"testable"`
	Untestable  int `json:"untestable"`
	Redundant   int `json:"redundant"`
	Undecided   int `json:"undecided"`
	Impractical int `json:"impractical"` // Testable, but not proved so within MaxSupport.
	Waived      int `json:"waived"`
	OnBus       int `json:"on_bus,omitempty"` // Of Undecided: its counts depend on a bus that floats or is fought over.
}

// SyndromeOutput is the test of one output.
type SyndromeOutput struct {
	Name        string  `json:"name"`
	SupportSize int     `json:"support_size"`
	Syndrome    *string `json:"syndrome"` // Nil if a budget ran out first.
	TestLength  string  `json:"test_length"`
}

// SyndromeFault is the verdict on one fault.
type SyndromeFault struct {
	Fault   string `json:"fault"`
	Net     string `json:"net"`
	Pin     *int   `json:"pin,omitempty"`
	Verdict string `json:"verdict"`
	Method  string `json:"method"`
	Output  string `json:"output,omitempty"` // For a testable fault, an output whose syndrome changes.
	File    string `json:"file"`
	Line    int    `json:"line"`
	Place
}

// ExplainRequest asks what one stuck-at fault does to each output.
type ExplainRequest struct {
	Design
	Limits
	Fault     string `json:"fault"`
	AllInputs bool   `json:"all_inputs"`
	Out       string `json:"out"` // A file to write the result to, as JSON; may be empty.
}

// ExplainResult holds the counts behind one verdict.
type ExplainResult struct {
	Header
	Fault   string `json:"fault"`
	Verdict string `json:"verdict"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	Place
	Inputs  []string        `json:"inputs"`  // What the characters of a pattern stand for.
	Outputs []ExplainOutput `json:"outputs"` // Those that the fault has a path to.
}

// ExplainOutput is what a fault does to one output. A count is nil if a budget ran out first.
type ExplainOutput struct {
	Name           string  `json:"name"`
	TestLength     string  `json:"test_length"`
	Syndrome       *string `json:"syndrome"`
	FaultySyndrome *string `json:"faulty_syndrome"`
	Gained         *string `json:"gained"`
	Lost           *string `json:"lost"`
	Pattern        *string `json:"pattern"` // One under which the output is wrong; nil if none was found.
}
