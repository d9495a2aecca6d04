package api

// ConvertRequest asks for a design in another format.
type ConvertRequest struct {
	Design
	Limits
	Out string `json:"out"` // The file to write; if empty, the result holds the text.
	To  string `json:"to"`  // "blif", "verilog", "bench", "pla" or "dot"; if empty, the extension of Out decides.
	Cut bool   `json:"cut"` // Whether to write the full-scan view.

	KeepCells bool `json:"keep_cells,omitempty"` // Whether to write the design as it was read, with its modules and cells, as Verilog.
}

// ConvertResult says what was written.
type ConvertResult struct {
	Header
	Format string   `json:"format"`
	Files  []string `json:"files"`
	Text   string   `json:"text"`
}
