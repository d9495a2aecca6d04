package api

// FaultsimRequest asks what some vectors detect.
type FaultsimRequest struct {
	Design
	Limits
	FaultChoice
	Vectors  File   `json:"vectors"`
	Effort   int    `json:"effort"`    // For proofs about undetected faults, as in [ATPGRequest], but 0 means 1.
	NoProofs bool   `json:"no_proofs"` // Whether to leave all undetected faults undecided.
	Out      string `json:"out"`       // A .json file for the result, or a vector file for the vectors and good responses; may be empty.
}

// FaultsimResult grades a set of vectors.
type FaultsimResult struct {
	Header
	Vectors    int           `json:"vectors"`
	Useful     int           `json:"useful"`           // The vectors that are the first to detect some fault.
	Mismatches int           `json:"mismatches"`       // The vectors whose response in the file is not the good circuit's.
	Serial     bool          `json:"serial,omitempty"` // Whether the vectors are the patterns of a scan test.
	Coverage   Coverage      `json:"coverage"`
	Files      []string      `json:"files"`
	Faults     []GradedFault `json:"faults"`

	Listing Listing[GradedFault] `json:"-"`
}
