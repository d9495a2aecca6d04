package api

// RepairRequest asks for an equivalent network in which no fault is syndrome-untestable.
type RepairRequest struct {
	Design
	Limits
	Controls *int   `json:"controls"` // The most control inputs to add; nil means 2.
	Out      string `json:"out"`      // The folder to write to; may be empty.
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

	// Summary and Outputs are counted anew on the text of network.blif.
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
