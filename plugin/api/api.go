// Package api defines each job's request and result. They are the same on the command line, whose
// --json prints the result, and over the plugin's wire, which carries both as JSON.
//
// A count that can pass 2^53 is a decimal string. Fields are only ever added.
package api

import (
	"iter"
	"time"

	"github.com/faultline-eda/faultline/netlist"
)

// File is an input file. If Data is nil, the job reads the path Name, where "-" is standard input.
type File struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// Design says which circuit a job is about.
type Design struct {
	Files         []File   `json:"files"`
	Format        string   `json:"format"` // "blif", "verilog", "bench" or "pla"; if empty, it is detected.
	Top           string   `json:"top"`
	Liberty       []File   `json:"liberty"`
	Only          []string `json:"only"` // Outputs, buses or globs to keep; if empty, all.
	Hold          []string `json:"hold"` // Inputs to make constant, as "rst_n=1" or "mode=5".
	CutBlackBoxes bool     `json:"cut_blackboxes"`
	CutLoops      bool     `json:"cut_loops,omitempty"` // Whether to cut combinational loops as black boxes are cut.
}

// Limits bounds what a job may use.
type Limits struct {
	Jobs    int           `json:"jobs"`       // Threads; 0 means all cores.
	Memory  int64         `json:"memory"`     // Bytes; 0 means half of what is free.
	Timeout time.Duration `json:"timeout_ns"` // After which the job reports what it knows; 0 means none.
}

// Header starts every result.
type Header struct {
	Schema   string           `json:"schema"` // Such as "faultline.syndrome/1".
	Design   string           `json:"design"`
	Complete bool             `json:"complete"`      // False if a time or memory limit cut the work short.
	FullScan bool             `json:"full_scan"`     // Whether flip-flops or black boxes were cut.
	Held     map[string]int   `json:"held"`          // The inputs that were made constant.
	Only     []string         `json:"only,omitzero"` // The outputs that Design.Only keeps; empty without it.
	Warnings []*netlist.Error `json:"warnings"`

	// LeftOut counts the gates that carry no faults, by reason: "clock" if they feed only clocks or latch
	// enables, "undriven" if they depend on a net that nothing drives, "only" if Design.Only leaves them out,
	// and "test_hardware" for the gates, flip-flops and latches that a job adds.
	LeftOut  map[string]int `json:"left_out,omitzero"`
	LoopCuts []string       `json:"loop_cuts,omitempty"` // The nets at which Design.CutLoops cut.
}

// Place is where a single stuck-at fault is in a mapped design. It is empty for a fault in no library cell.
type Place struct {
	Instance string `json:"instance,omitempty"` // With its path, as in "u1.U12".
	Cell     string `json:"cell,omitempty"`
	CellPin  string `json:"cell_pin,omitempty"` // For a line inside the cell, the library's name for it.
}

// Areas is a price in the units of the library.
type Areas struct {
	Source float64 `json:"source"`
	Result float64 `json:"result"`
}

// Listing makes a result's faults one at a time: those with some verdict or status, or all if that is empty. It stands
// in for Faults inside faultline, where a list of millions would fill the memory. A result that a host gets has none.
type Listing[Fault any] func(only string) iter.Seq[Fault]

// Head returns h, so that any result is a [Result].
func (h *Header) Head() *Header { return h }

// Result is a pointer to any job's result.
type Result interface{ Head() *Header }

// Progress says how far a job has come. Done and Total count the things that Stage names; a step with nothing to count is at 0 of 1.
type Progress struct {
	Stage       string
	Done, Total int
}
