package verilog

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// The covers of a driver whose pins are its data and its enable.
var (
	dataHigh   = &netlist.Cover{Rows: []string{"1-"}}
	dataLow    = &netlist.Cover{Rows: []string{"0-"}}
	enableHigh = &netlist.Cover{Rows: []string{"-1"}}
	enableLow  = &netlist.Cover{Rows: []string{"-0"}}
)

func isThreeState(word string) bool {
	return word == "bufif0" || word == "bufif1" || word == "notif0" || word == "notif1"
}

func isPull(word string) bool { return word == "pullup" || word == "pulldown" }

// checkStrengths refuses those that would change which of a three-state gate and a resistor wins.
func checkStrengths(keyword *lexer.Token, d *drive) *netlist.Error {
	if d == nil || !isThreeState(keyword.Value) && !isPull(keyword.Value) {
		return nil
	}
	for _, strength := range d.Strengths {
		if strings.HasPrefix(strength, "s") == isPull(keyword.Value) {
			return syntax.Errorf(keyword.Pos, "a %s of strength %s is not read", keyword.Value, strength).
				WithHint("remove the strength: a three-state gate is strong, and a resistor yields to it")
		}
	}
	return nil
}

// addSwitch adds a three-state gate or a resistor, and holds a transistor back until the module ends.
func (e *elaborator) addSwitch(keyword *lexer.Token, nets []design.Net, at lexer.Position) *netlist.Error {
	switch word := keyword.Value; {
	case isPull(word) && len(nets) == 1:
		e.m.Gate(e.d.Place(at), nets[0], design.Pull, bitOf(word == "pullup"))
	case isPull(word):
		return syntax.Errorf(at, "this %s has %d terminals", word, len(nets)).WithHint("give it one net")
	case isThreeState(word) && len(nets) == 3:
		value, enable := dataHigh, enableHigh
		if strings.HasPrefix(word, "not") {
			value = dataLow
		}
		if strings.HasSuffix(word, "0") {
			enable = enableLow
		}
		if neverOn := nets[2] == bitOf(enable == enableLow); !neverOn {
			e.m.Driver(e.d.Place(at), nets[0], value, enable, nets[1:]...)
		}
	case isThreeState(word):
		return syntax.Errorf(at, "this %s gate has %d terminals", word, len(nets)).WithHint("list its output, its data and its enable")
	default:
		e.switches = append(e.switches, transistor{*keyword, slices.Clone(nets)})
		return nil
	}
	e.m.Switched = true
	e.m.SetOrigin(nets[0], e.origin)
	return nil
}

// chooseBit drafts one bit of ?:, which is a driver if an arm may be z.
func (e *elaborator) chooseBit(condition, then, otherwise design.Net) design.Net {
	switch {
	case then == otherwise && then < netlist.None:
		return then
	case !e.mayFloat(then) && !e.mayFloat(otherwise):
		return e.draft(netlist.Sum, multiplexer, otherwise, then, condition)
	case !e.mayFloat(then) && otherwise == design.Float:
		return e.draft(design.Driver, enableHigh, then, condition)
	case !e.mayFloat(otherwise) && then == design.Float:
		return e.draft(design.Driver, enableLow, otherwise, condition)
	}
	data, thenOn := e.driverParts(then)
	otherData, otherOn := e.driverParts(otherwise)
	if then == design.Float {
		data = otherData
	} else if otherwise != design.Float {
		data = e.draft(netlist.Sum, multiplexer, otherData, data, condition)
	}
	return e.draft(design.Driver, enableHigh, data, e.draft(netlist.Sum, multiplexer, otherOn, thenOn, condition))
}

func (e *elaborator) mayFloat(value design.Net) bool {
	d, _ := e.drafted(value)
	return value == design.Float || d != nil && d.kind == design.Driver
}

// driverParts returns what a value drives, and when.
func (e *elaborator) driverParts(value design.Net) (data, on design.Net) {
	switch d, pins := e.drafted(value); {
	case !e.mayFloat(value):
		return value, design.One
	case d == nil:
		return value, design.Zero
	case d.cover == enableLow:
		return pins[0], e.gate(netlist.Not, pins[1])
	default:
		return pins[0], pins[1]
	}
}

// ownDriver copies a driver that already has a net, since that net may have other drivers too.
func (e *elaborator) ownDriver(value design.Net) design.Net {
	d, pins := e.drafted(value)
	if d == nil || d.kind != design.Driver || d.net == netlist.None {
		return value
	}
	return e.draft(design.Driver, d.cover, pins...)
}

// checkWired refuses several three-state drivers on a wand or a wor, which would not fight as on a wire.
func (e *elaborator) checkWired() *netlist.Error {
	if len(e.wired) == 0 {
		return nil
	}
	driven := map[design.Net]bool{}
	for _, g := range e.m.Gates {
		if !e.wired[g.Out] || g.Kind == design.Pull {
			continue
		}
		if driven[g.Out] {
			return e.d.Errorf(g.At, "wired net %s has two drivers", syntax.Quote(e.m.Names[g.Out])).
				WithHint("join them with an and or an or gate")
		}
		driven[g.Out] = true
	}
	return nil
}
