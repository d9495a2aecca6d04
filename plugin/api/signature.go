package api

// SignatureRequest asks for a few spectral coefficients that detect faults or tell them apart.
type SignatureRequest struct {
	Design
	Limits
	Transform   string   `json:"transform"`   // "walsh", the default, or "rm".
	Kind        string   `json:"kind"`        // "value", the default, "change" or "zero".
	Goal        string   `json:"goal"`        // "isolate" or "detect"; if empty, "detect" for "rm" and for internal faults.
	Faults      []string `json:"faults"`      // Models of input faults, and "internal"; empty means "stuck" and "and".
	Polarity    string   `json:"polarity"`    // As in [SpectrumRequest]; if empty, the one that suits the bridges.
	MaxOrder    *int     `json:"max_order"`   // Nil allows any.
	Constrained bool     `json:"constrained"` // Whether a reading may hold one input still.
	Readings    []string `json:"readings"`    // To look up; may be nil.
	Out         string   `json:"out"`         // The folder to write to; may be empty.
}

// SignatureResult is a signature and its dictionary. The good circuit is the fault "none".
type SignatureResult struct {
	Header
	Transform string   `json:"transform"`
	Kind      string   `json:"kind"`
	Goal      string   `json:"goal"`
	Models    []string `json:"models"`
	Inputs    []string `json:"inputs"` // Readings are over all of them.
	Polarity  string   `json:"polarity"`

	Size       int  `json:"size"`
	Minimum    bool `json:"minimum"`     // Whether it is proved that no fewer of the allowed coefficients do.
	LowerBound int  `json:"lower_bound"` // How many are proved to be needed.
	Syndromes  int  `json:"syndromes"`   // For internal faults: how many of the first coefficients are syndromes, which are given.
	Entries    int  `json:"entries"`     // The good circuit and the faults.
	Classes    int  `json:"classes"`     // How many of those the allowed coefficients tell apart; for "rm", the chosen ones.
	AllRead    bool `json:"all_read"`    // False if a coefficient that was too costly to try might split a class.

	Patterns         string `json:"patterns"`          // Cycles of the measuring hardware: 2^inputs, or for "rm" the sum of 2^order.
	DistinctPatterns string `json:"distinct_patterns"` // How many of those differ.

	Coefficients []SignatureCoefficient `json:"coefficients"`
	Undetected   []string               `json:"undetected"` // Faults that read as the good circuit does, and are not proved redundant.
	Equivalent   []EquivalentFaults     `json:"equivalent"`
	Unresolved   [][]string             `json:"unresolved"`          // Classes whose members are not all proved equivalent.
	Candidates   []string               `json:"candidates,omitzero"` // The faults that give the readings; empty if none does.
	Files        []string               `json:"files"`
	Pins         map[string]string      `json:"pins,omitempty"` // For internal faults of a mapped design: each as "instance/pin/value".
	Dictionary   []DictionaryRow        `json:"dictionary"`
}

// SignatureCoefficient is one member of a signature, with its value in the good circuit.
type SignatureCoefficient struct {
	Output string         `json:"output"`
	Inputs []string       `json:"inputs"`
	Hold   map[string]int `json:"hold,omitempty"` // For a constrained reading: the input that is held still.
	Value  string         `json:"value"`
}

// EquivalentFaults is some faults that are proved to give the same function at every output.
type EquivalentFaults struct {
	Faults []string `json:"faults"`
	Reason string   `json:"reason"`
}

// DictionaryRow is the faults that give one list of readings.
type DictionaryRow struct {
	Readings []string `json:"readings"`
	Faults   []string `json:"faults"`
}
