package api

// TestsRequest asks for a test set that a published construction gives, measured and completed on the design if there is one.
type TestsRequest struct {
	Design
	Limits
	Construction string `json:"construction"` // "universal", "ball" or "crosspoint".
	NoTopUp      bool   `json:"no_top_up"`    // Whether to leave out the vectors for faults that the construction misses.
	Compact      bool   `json:"compact"`      // Whether to keep only the vectors that detect a new fault.
	Out          string `json:"out"`          // As in [ATPGRequest].

	// In place of a design: the numbers of its pins, and of its bits of memory.
	Inputs  int `json:"inputs"`
	Outputs int `json:"outputs"`
	State   int `json:"state"`

	// For "universal".
	Confidence   *float64 `json:"confidence"`   // Nil means 0.99.
	Goal         string   `json:"goal"`         // "detect", the default, or "isolate".
	Faults       []string `json:"faults"`       // Models of input faults, "internal", "outputs" and "output-bridges"; empty means "stuck".
	Multiplicity int      `json:"multiplicity"` // How many inputs may be stuck at once; 0 means 1, or 2 with "double".
	Fraction     float64  `json:"fraction"`     // If positive, the share of stuck inputs that may be missed.
	Published    bool     `json:"published"`    // Whether to use Karpovsky and Levitin's sequence, which has no confidence.

	// For "ball" and "crosspoint".
	Radius   *int   `json:"radius"`   // Nil means what the design needs.
	Polarity string `json:"polarity"` // As in [SpectrumRequest]; the ball is around its complement.
}

// TestsResult describes a test set. The coverages are nil without a design.
type TestsResult struct {
	Header
	Construction string    `json:"construction"`
	Inputs       int       `json:"inputs"`
	Vectors      int       `json:"vectors"`
	Coverage     *Coverage `json:"coverage"`

	// The construction alone, before any top-up or compaction.
	ConstructionVectors  int       `json:"construction_vectors"`
	ConstructionCoverage *Coverage `json:"construction_coverage"`
	Added                int       `json:"added"` // Vectors of the top-up, before any compaction.

	*UniversalFigures
	*BallFigures
	Files []string `json:"files"`
}

// UniversalFigures is what theory says of a universal test, for a device whose truth tables are uniformly random.
type UniversalFigures struct {
	Goal        string  `json:"goal"`
	Confidence  float64 `json:"confidence"`
	Established bool    `json:"established"` // Whether the test reaches that confidence for such a device.
	Caveat      string  `json:"caveat"`      // Why not.
	Assumption  string  `json:"assumption"`
	Needed      int     `json:"needed"`            // The length that the confidence asks for; with memory or bridges, a lower bound if not Established.
	Miss        float64 `json:"miss"`              // The bound on the chance of failure.
	Distance    int     `json:"distance"`          // The fewest places in which two patterns differ.
	Located     *int    `json:"located,omitempty"` // To isolate, with a design: the faults whose responses no other has.
}

// BallFigures describes a Hamming ball.
type BallFigures struct {
	Radius      int    `json:"radius"`
	Polarity    string `json:"polarity"`
	AllPatterns string `json:"all_patterns"`       // 2^inputs.
	Terms       *int   `json:"terms,omitempty"`    // For "crosspoint".
	Disjoint    *bool  `json:"disjoint,omitempty"` // Likewise: whether no pattern makes two terms true, as its theory assumes.
}
