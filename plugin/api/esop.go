package api

// ESOPRequest asks for a small exclusive-or sum of products.
type ESOPRequest struct {
	Design
	Limits
	Form      string `json:"form"`       // "esop", "grm", "fprm" or "pprm"; empty means "esop".
	Effort    int    `json:"effort"`     // Search time grows in proportion; 0 means the default.
	DontCares bool   `json:"dont_cares"` // Whether the form may differ from the design on its don't-cares.
	Out       string `json:"out"`        // The PLA file to write, if any. With "-", the result holds the text.
}

// ESOPResult describes a form. Unless it is Equivalent, nothing is written.
type ESOPResult struct {
	Header
	Form         string   `json:"form"`
	Cubes        int      `json:"cubes"` // Rows of the PLA.
	Literals     int      `json:"literals"`
	Inputs       []string `json:"inputs"`
	Outputs      []string `json:"outputs"`
	Polarity     *string  `json:"polarity"`      // A digit for each input, 1 if it is complemented; nil unless that is fixed.
	BestPolarity bool     `json:"best_polarity"` // Whether it is proved that no polarity gives fewer cubes.
	DontCares    bool     `json:"dont_cares"`    // Whether the design has any, and the form was free to use them.
	Equivalent   bool     `json:"equivalent"`    // Whether the form is proved equal to the design.
	Problems     []string `json:"problems"`      // Why it is not.
	Files        []string `json:"files"`
	Text         string   `json:"text"`
}
