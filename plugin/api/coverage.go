package api

// Counts sorts some faults by what a set of vectors does about them. Those in none of the other counts
// have escaped: some other vector detects them.
type Counts struct {
	Faults    int `json:"faults"`
	Detected  int `json:"detected"`
	Redundant int `json:"redundant"` // Proved to be detected by no vector at all.
	Undecided int `json:"undecided"` // Not seen to be detected, and neither proved redundant nor known to have a test.

	// Constrained counts those that only a vector which gives a flip-flop a forbidden state could detect.
	Constrained int `json:"constrained"`
	// OnBus counts those of Undecided that show only if a three-state bus floats or is fought over.
	OnBus int `json:"on_bus,omitempty"`
}

// Coverage is what a set of vectors detects, as measured by fault simulation. Waived faults are in no other count.
type Coverage struct {
	Counts
	Waived    int           `json:"waived"`
	Collapsed *Counts       `json:"collapsed,omitempty"` // The stuck-at faults, with those that are equivalent counted once.
	Models    []ModelCounts `json:"models"`
	Escaped   []string      `json:"escaped"`

	EscapedPins []string `json:"escaped_pins,omitempty"` // From tests on a mapped design: the same as "instance/pin/value".
}

// ModelCounts is the part of a [Coverage] that is about one fault model.
type ModelCounts struct {
	Model string `json:"model"` // "stuck", "double", "and", "or", "nand" or "nor".
	Counts
	Sampled bool `json:"sampled"` // Whether the faults are a random sample of the model's.
}

// GradedFault is what a set of vectors does about one fault.
type GradedFault struct {
	Fault       string `json:"fault"`                  // A double fault is "a/0 + b/1".
	Status      string `json:"status"`                 // "detected", "escaped", "redundant", "constrained" or "undecided".
	FirstVector *int   `json:"first_vector,omitempty"` // From 0. Nil if no vector was seen to detect it.
	File        string `json:"file"`
	Line        int    `json:"line"`
	Place

	Reason string `json:"reason,omitempty"` // From scan and selftest: as in [TestChip.Lost], or "chain_test".
}

// FaultChoice says which faults a job is about.
type FaultChoice struct {
	Faults    []string `json:"faults"`     // Models, named as in [ModelCounts]; empty means "stuck".
	FaultList []File   `json:"fault_list"` // Lists of faults, one a line, to take in place of whole models.
	Sample    int      `json:"sample"`     // About how many faults to take of each model on two nets; 0 means all.
	Waive     []File   `json:"waive"`      // Lists of faults to leave out, one a line.
	Seed      uint64   `json:"seed"`       // Picks the sample, and any random patterns.
}
