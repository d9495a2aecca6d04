package api

// RepairRequest asks for an equivalent network in which no fault is syndrome-untestable.
type RepairRequest struct {
	Design
	Limits
	Controls *int `json:"controls"` // The most control inputs to add; nil means 2.
	// MaxSupport, if positive, has cones cut until none has more inputs, so that one counter can exhaust them all at once.
	MaxSupport int    `json:"max_support,omitempty"`
	Out        string `json:"out"` // The folder to write to; may be empty.
}

// RepairResult describes a repaired network. Unless it is Verified, nothing is written.
type RepairResult struct {
	Header
	UntestableBefore int  `json:"untestable_before"`
	UntestableAfter  int  `json:"untestable_after"`
	Equivalent       bool `json:"equivalent"` // Whether the tied-off network is proved equal to the source.
	Verified         bool `json:"verified"`   // Whether, too, no fault is untestable.

	TieOffs      map[string]int  `json:"tie_offs"`
	AddedInputs  []string        `json:"added_inputs"`
	AddedOutputs []string        `json:"added_outputs"`
	Controls     []RepairControl `json:"controls"`
	Taps         []RepairTap     `json:"taps"`
	Rewritten    int             `json:"rewritten"` // Gates of the source that were spelt out in AND, OR and NOT gates.
	Source       Size            `json:"source"`
	Network      Size            `json:"network"`
	Area         *Areas          `json:"area,omitempty"` // Of the source and of chip/chip.v, where there is a library.

	// With RepairRequest.MaxSupport. Controls and Taps are then in the test view, and the added ports are those of the cut cells.
	*Cones
	Counts []ConeCount `json:"counts,omitempty"`

	// Summary and Outputs are counted anew on the text of network.blif, or else of test_view.blif.
	Summary SyndromeSummary  `json:"summary"`
	Outputs []SyndromeOutput `json:"outputs"`
	Modules Modules          `json:"modules"`
	Files   []string         `json:"files"`
}

// RepairControl is an added input, and the nets whose gates read it.
type RepairControl struct {
	Name  string   `json:"name"`
	Gates []string `json:"gates"`
	Pins  []string `json:"pins,omitempty"` // On a mapped design, the pins that those gates stand before, as "U12/A".
}

// RepairTap is an added output, and the net that it shows.
type RepairTap struct {
	Name string `json:"name"`
	Net  string `json:"net"`
}

// Cones describes a design whose cones were cut, and the test that exhausts them.
type Cones struct {
	MaxSupport int      `json:"max_support"`
	Cuts       int      `json:"cuts"`
	CutNets    []string `json:"cut_nets"`
	Classes    int      `json:"classes"`     // Of the cuts.
	SourceBits int      `json:"source_bits"` // Of the counter. A pass takes a clock for each of its states.
	Passes     int      `json:"passes"`
	Clocks     string   `json:"clocks"`
}

// ConeCount is one pass of a tester with one counter.
type ConeCount struct {
	Output string `json:"output"` // Of the chip.
	// Normal is the bit of cut_m that is 1, and of cut_t that is 0; all others are 0 and 1. It is nil if all cells are driven.
	Normal *int    `json:"normal"`
	Ones   *string `json:"ones"` // Nil if it depends on a bus that floats.
}
