package verilog

import "github.com/faultline-eda/faultline/netlist"

// isKeyword reports whether a word is reserved. The words that later standards added are left as names
// where they can be, since older netlists use them so.
func isKeyword(word string) bool {
	if word[0] < 'a' || len(word) < 2 || word[1] < 'a' {
		return false
	}
	switch word {
	case "module", "macromodule", "endmodule", "primitive", "endprimitive", "table", "endtable", "specify", "endspecify",
		"parameter", "localparam", "defparam", "specparam", "assign", "signed", "scalared", "vectored",
		"always", "always_ff", "always_latch", "initial", "begin", "end", "else", "posedge", "negedge",
		"strong0", "strong1", "pull0", "pull1", "weak0", "weak1", "highz0", "highz1":
		return true
	}
	return isDirection(word) || isNetType(word) || isPrimitive(word) || isSwitch(word) || isBehavioural(word)
}

func isDirection(word string) bool { return word == "input" || word == "output" || word == "inout" }

func isNetType(word string) bool {
	switch word {
	case "wire", "reg", "supply0", "supply1", "tri", "tri0", "tri1", "triand", "trior", "trireg", "uwire", "wand", "wor":
		return true
	}
	return false
}

// primitiveKind returns the kind of a gate primitive, and Input for any other word.
func primitiveKind(word string) netlist.Kind {
	for kind := netlist.Buf; kind <= netlist.Xnor && len(word) <= len("xnor"); kind++ {
		if kind.String() == word {
			return kind
		}
	}
	return netlist.Input
}

// isSwitch is true of the primitives that may leave their output undriven, or drive it weakly.
func isSwitch(word string) bool {
	switch word {
	case "bufif0", "bufif1", "notif0", "notif1", "nmos", "pmos", "cmos", "rnmos", "rpmos", "rcmos",
		"tran", "tranif0", "tranif1", "rtran", "rtranif0", "rtranif1", "pullup", "pulldown":
		return true
	}
	return false
}

// isBehavioural is true of the words that start what only a synthesiser can turn into gates.
func isBehavioural(word string) bool {
	switch word {
	case "always_comb", "function", "task", "generate", "genvar", "for", "while", "repeat", "forever", "if", "case", "casex", "casez",
		"integer", "real", "realtime", "time", "event":
		return true
	}
	return false
}

func isPrimitive(word string) bool { return primitiveKind(word) != netlist.Input }
