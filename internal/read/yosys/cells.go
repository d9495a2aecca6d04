// Package yosys defines the single-bit cells that Yosys writes without a definition.
package yosys

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// Cells makes cells as they are needed. The zero value is ready to use.
type Cells struct {
	made map[string]*design.Module
}

// Find returns the cell of a name, or nil if Yosys has none.
func (c *Cells) Find(name string, params []design.Param) (*design.Module, error) {
	if !strings.HasPrefix(name, "$") && !strings.HasPrefix(name, "_const") {
		return nil, nil
	}
	key := name
	if name == "$lut" || name == "$sop" {
		key = fmt.Sprint(name, params)
	}
	if m := c.made[key]; m != nil {
		return m, nil
	}
	m, err := define(cell{design.NewScope(name, design.Place{})}, params)
	if m != nil {
		if c.made == nil {
			c.made = map[string]*design.Module{}
		}
		m.Leaf, m.ByName, c.made[key] = true, true, m
	}
	return m, err
}

// cell is a module under construction.
type cell struct{ *design.Scope }

func (c cell) pin(dir design.Direction, name string) design.Net {
	c.Declare(c.At, dir, name)
	return c.Named(name)
}

func (c cell) inputs(letters string) []design.Net {
	var nets []design.Net
	for _, letter := range letters {
		nets = append(nets, c.pin(design.In, string(letter)))
	}
	return nets
}

// gate drives the output Y.
func (c cell) gate(cover *netlist.Cover, pins []design.Net) *design.Module {
	c.Cover(c.At, c.pin(design.Out, "Y"), cover, pins...)
	return c.Module
}

// gates gives the pins and rows of each combinational cell. A leading "!" marks an off-set.
var gates = [...]struct{ name, pins, rows string }{
	{"$_BUF_", "A", "1"}, {"$_NOT_", "A", "0"},
	{"$_AND_", "AB", "11"}, {"$_NAND_", "AB", "!11"}, {"$_OR_", "AB", "!00"}, {"$_NOR_", "AB", "00"},
	{"$_XOR_", "AB", "10 01"}, {"$_XNOR_", "AB", "00 11"}, {"$_ANDNOT_", "AB", "10"}, {"$_ORNOT_", "AB", "1- -0"},
	{"$_MUX_", "ABS", "1-0 -11"}, {"$_NMUX_", "ABS", "0-0 -01"},
	{"$_AOI3_", "ABC", "!11- --1"}, {"$_OAI3_", "ABC", "00- --0"},
	{"$_AOI4_", "ABCD", "!11-- --11"}, {"$_OAI4_", "ABCD", "00-- --00"},
}

func define(c cell, params []design.Param) (*design.Module, error) {
	for _, g := range gates {
		if g.name == c.Name {
			rows, offSet := strings.CutPrefix(g.rows, "!")
			return c.gate(&netlist.Cover{Rows: strings.Fields(rows), OffSet: offSet}, c.inputs(g.pins)), nil
		}
	}
	switch c.Name {
	case "$_MUX4_":
		return c.multiplexer(2), nil
	case "$_MUX8_":
		return c.multiplexer(3), nil
	case "$_MUX16_":
		return c.multiplexer(4), nil
	case "$_TBUF_":
		pins := c.inputs("AE")
		c.Driver(c.At, c.pin(design.Out, "Y"), &netlist.Cover{Rows: []string{"1-"}}, &netlist.Cover{Rows: []string{"-1"}}, pins...)
		return c.Module, nil
	case "_const0_", "_const1_": // ABC's stand-ins for the tie cells that a library lacks.
		c.Cover(c.At, c.pin(design.Out, "z"), &netlist.Cover{OffSet: c.Name == "_const1_"})
		return c.Module, nil
	case "$scopeinfo":
		return c.Module, nil
	case "$lut":
		return c.lookupTable(params)
	case "$sop":
		return c.sumOfProducts(params)
	}
	return c.storage(), nil
}

func (c cell) multiplexer(selects int) *design.Module {
	ways := 1 << selects
	cover := &netlist.Cover{}
	for way := range ways {
		row := []byte(strings.Repeat("-", ways))
		row[way] = '1'
		for s := range selects {
			row = append(row, byte('0'+way>>s&1))
		}
		cover.Rows = append(cover.Rows, string(row))
	}
	return c.gate(cover, c.inputs("ABCDEFGHIJKLMNOP"[:ways]+"STUV"[:selects]))
}

func param(params []design.Param, name string) *big.Int {
	for _, p := range params {
		if value, ok := new(big.Int).SetString(p.Bits, 2); ok && p.Name == name {
			return value
		}
	}
	return nil
}

// count returns a parameter that is from 0 to most, or -1.
func count(params []design.Param, name string, most int) int {
	value := param(params, name)
	if value == nil || value.Cmp(big.NewInt(int64(most))) > 0 {
		return -1
	}
	return int(value.Int64())
}

// bus adds the input A.
func (c cell) bus(width int) []design.Net {
	bits := make([]design.Net, width)
	for i := range bits {
		bits[i] = c.Named("A[" + strconv.Itoa(i) + "]")
	}
	c.Ports = append(c.Ports, design.Port{Port: netlist.Port{Name: "A", Bus: true, MSB: width - 1, Bits: bits}, Dir: design.In})
	return bits
}

func (c cell) lookupTable(params []design.Param) (*design.Module, error) {
	width, table := count(params, "WIDTH", design.MaxTable), param(params, "LUT")
	if width < 0 || table == nil {
		return nil, fmt.Errorf("a $lut cell needs the parameters LUT and WIDTH, with WIDTH at most %d", design.MaxTable)
	}
	return c.gate(design.TableCover(table, width), c.bus(width)), nil
}

// sumOfProducts reads a table with two bits for each pin of each row: whether it must be 0, and whether it must be 1.
func (c cell) sumOfProducts(params []design.Param) (*design.Module, error) {
	given := 0
	for _, p := range params {
		if p.Name == "TABLE" {
			given = max(len(p.Bits), 64)
		}
	}
	width, depth, table := count(params, "WIDTH", given), count(params, "DEPTH", given), param(params, "TABLE")
	if width < 0 || depth < 0 || table == nil || width > 0 && depth > given/width {
		return nil, errors.New("a $sop cell needs the parameters WIDTH and DEPTH, and a TABLE of that size")
	}
	cover := &netlist.Cover{}
	for r := range depth {
		row := make([]byte, width)
		for i := range row {
			at := 2 * (r*width + i)
			row[i] = "-01?"[table.Bit(at)+2*table.Bit(at+1)]
		}
		if !strings.Contains(string(row), "?") {
			cover.Rows = append(cover.Rows, string(row))
		}
	}
	return c.gate(cover, c.bus(width)), nil
}
