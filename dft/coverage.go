package dft

import (
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/internal/faultset"
)

// Model is a class of faults.
type Model string

// The fault models. A short is between two nets of which neither feeds the other.
const (
	StuckAt   Model = "stuck"    // One net or pin stuck at 0 or 1: "net/0", "net.2/1".
	WrongXor  Model = "xor"      // One XOR gate wrong for one pair of inputs, and maybe others: "xor(net,01)".
	Multiple  Model = "multiple" // Two or more stuck lines at once: "a/0 + b.1/1".
	AndBridge Model = "and"      // A short under which 0 wins: "and(a,b)".
	OrBridge  Model = "or"       // A short under which 1 wins: "or(a,b)".
)

// models is in the order of the bits of [scheme.Models].
var models = [...]Model{StuckAt, WrongXor, Multiple, AndBridge, OrBridge}

func modelsOf(set scheme.Models) []Model {
	var list []Model
	for bit, m := range models {
		if set>>bit&1 == 1 {
			list = append(list, m)
		}
	}
	return list
}

// Coverage is what the vectors were measured to find of one model. Each fault is detected or is in one list.
type Coverage struct {
	Model     Model
	Faults    int
	Detected  int
	Redundant []string // Proved to change no output under any vector, so no test can find them.
	Escaped   []string // Missed, though another vector would find them.
	Undecided []string // Missed, and not proved to be either.

	// Unexpected counts the escaped and undecided faults that the scheme claims to find.
	// The rest are known gaps of a published scheme.
	Unexpected int

	Sample    string // Which faults were tried, in words; empty if all were.
	Collapsed Counts // For StuckAt, with one fault for each class that the structure makes equivalent.
}

// Counts is a [Coverage] in numbers.
type Counts struct{ Faults, Detected, Redundant, Escaped, Undecided int }

func coverageOf(m Model, t faultset.Tally) Coverage {
	return Coverage{
		Model: m, Faults: t.Faults, Detected: t.Detected, Redundant: t.Redundant, Escaped: t.Escaped, Undecided: t.Undecided,
		Unexpected: len(t.Escaped) + len(t.Undecided), Sample: t.Sample,
	}
}

func stuckCoverage(s *faultset.Set) Coverage {
	c, few := coverageOf(StuckAt, s.Tally("")), s.Collapsed()
	c.Collapsed = Counts{few.Faults, few.Detected, len(few.Redundant), len(few.Escaped), len(few.Undecided)}
	return c
}

// Diagnosis says how well the responses to the vectors tell faults apart. It is about the inputs and the gate
// outputs of the network, but for the gates of added outputs. Here bridges join any two, even along a path.
type Diagnosis struct {
	SingleStuckAt, DoubleStuckAt, AndBridge, OrBridge Resolution
}

// Resolution is the diagnosis of one class of faults.
type Resolution struct {
	Faults     int
	Undetected int // Those with the good response.
	Unique     int // Those with a wrong response that no other fault of the class has.
}
