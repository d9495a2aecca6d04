package api

// ATPGRequest asks for few vectors that detect every fault that is not redundant.
type ATPGRequest struct {
	Design
	Limits
	FaultChoice
	Vectors *File  `json:"vectors"` // Vectors to keep and top up; may be nil.
	Fill    string `json:"fill"`    // For inputs that do not matter: "random" (or empty), "0", "1" or "x".
	Effort  int    `json:"effort"`  // From 1 to 9; each step allows about four times the work. 0 means 3.
	Out     string `json:"out"`     // The vector file to write, in the format that its extension names; may be empty.

	// OnlyCounts leaves the result's Faults empty, which is then far quicker to send.
	OnlyCounts bool `json:"only_counts,omitempty"`
}

// ATPGResult describes a generated set of vectors.
type ATPGResult struct {
	Header
	Vectors    int           `json:"vectors"` // Those that were given included.
	Given      int           `json:"given"`
	Mismatches int           `json:"mismatches"` // As in [FaultsimResult], among the given vectors.
	Coverage   Coverage      `json:"coverage"`
	Files      []string      `json:"files"`
	Faults     []GradedFault `json:"faults"`

	Listing Listing[GradedFault] `json:"-"`
}
