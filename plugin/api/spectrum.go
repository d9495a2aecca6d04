package api

// SpectrumRequest asks for each output's spectrum.
type SpectrumRequest struct {
	Design
	Limits
	Transform string `json:"transform"` // "walsh", the default, or "rm".
	Polarity  string `json:"polarity"`  // For "rm": a 0 or 1 for each input, first input first; 1 complements it.
	Ordering  string `json:"ordering"`  // "hadamard", the default, "paley", "sequency" or "rademacher".
	Coding    string `json:"coding"`    // For "walsh": "01", the default, or "pm1".
	MaxOrder  *int   `json:"max_order"` // List the coefficients up to this order; nil for the full spectrum.
	Largest   int    `json:"largest"`   // If positive, list only so many, those of the largest magnitude.
	Structure bool   `json:"structure"`
	AllInputs bool   `json:"all_inputs"` // Whether each output's support is all inputs.
	Out       string `json:"out"`        // A folder that gets the full spectra, as .npy files, in place of the result; or an .html page.
}

// SpectrumResult holds each output's spectrum.
type SpectrumResult struct {
	Header
	Transform string           `json:"transform"`
	Polarity  string           `json:"polarity"`
	Ordering  string           `json:"ordering"`
	Coding    string           `json:"coding"`
	MaxOrder  *int             `json:"max_order,omitempty"` // As in the request.
	Largest   int              `json:"largest,omitempty"`   // Likewise.
	Inputs    []string         `json:"inputs"`              // What the characters of Polarity stand for.
	Outputs   []SpectrumOutput `json:"outputs"`
}

// SpectrumOutput is the spectrum of one output. It has Values, Coefficients or File, as the request asked.
type SpectrumOutput struct {
	Name         string        `json:"name"`
	Support      []string      `json:"support"`  // The first is bit 0 of a mask.
	Syndrome     *string       `json:"syndrome"` // Nil if a budget ran out first.
	Complete     bool          `json:"complete"` // False if time ran out before this output.
	Values       []int32       `json:"values,omitzero"`
	Coefficients []Coefficient `json:"coefficients,omitzero"`
	File         string        `json:"file,omitzero"`
	*Structure
}

// Coefficient is one member of a spectrum.
type Coefficient struct {
	Inputs []string `json:"inputs"`
	Value  string   `json:"value"`
}

// Structure is what a spectrum says of an output's shape.
type Structure struct {
	Degree          *int       `json:"degree"` // Of its Reed-Muller forms; nil if a budget ran out first.
	RedundantInputs []string   `json:"redundant_inputs"`
	Symmetries      []Symmetry `json:"symmetries"`
}

// Symmetry is a symmetry of two inputs.
type Symmetry struct {
	Kind   string   `json:"kind"` // "ES", "NES", "MS", "SVS0" or "SVS1".
	Inputs []string `json:"inputs"`
}
