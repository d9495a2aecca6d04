package api

// Survey says where a syndrome test fails a design, and what a tester could reach it by.
type Survey struct {
	FlipFlops  int        `json:"flip_flops"`
	ScanEnable string     `json:"scan_enable,omitempty"` // An input that is in use and named like one. No chain is traced.
	TestMode   string     `json:"test_mode,omitempty"`   // Likewise.
	BlindSpots BlindSpots `json:"blind_spots"`
}

// BlindSpots groups, in three ways, the faults that no test of practical length is proved to reveal.
// Each list has the ten groups with the most of them.
type BlindSpots struct {
	Modules   []BlindSpot `json:"modules"`   // By path, as in "core.alu"; the top module has the design's name.
	Registers []BlindSpot `json:"registers"` // By the nearest register, black box or output port that a gate feeds.
	Instances []BlindSpot `json:"instances"` // By library cell or, for a gate that is in none, by its net.
}

// BlindSpot is one such group.
type BlindSpot struct {
	Name   string `json:"name"`
	Missed int    `json:"missed"` // Untestable, impractical or undecided.
	Faults int    `json:"faults"` // All of its faults that are not redundant or waived.
}
