package write

import (
	"io"
	"math/bits"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// widestParity is the most pins of an XOR that is written as one cover, which has 2^(pins-1) rows.
const widestParity = 8

// BLIF writes one flat model that holds only .names and .latch. An output that is another name for a
// net gets a buffer, and an XOR of more than 8 pins becomes a tree. Enables, sets and resets become
// gates, and the pins of black boxes become ports. Don't-cares are left out.
func BLIF(w io.Writer, n *netlist.Netlist) error {
	b := blif{hdl.NewPrinter(w), newPlain(n, blifName)}
	b.Print(b.notes(), ".model ", blifName(n.Name()), "\n")
	b.directive(".inputs ", b.inputs)
	b.directive(".outputs ", b.outputNames())
	b.body(b)
	b.Print(".end\n")
	return b.Flush()
}

func blifName(name string) string {
	return names.Encode(name, func(name string, i int) bool { return name[i] == '#' || name[i:] == `\` || name == "NIL" && i == 0 })
}

type blif struct {
	hdl.Printer
	*plain
}

func (b blif) directive(keyword string, words []string) {
	if len(words) > 0 {
		b.Print(keyword)
		b.List(words, " ", " \\\n  ")
		b.Print("\n")
	}
}

func (b blif) gate(out string, kind netlist.Kind, cover *netlist.Cover, pins []string) {
	for (kind == netlist.Xor || kind == netlist.Xnor) && len(pins) > widestParity {
		part := b.fresh(out)
		b.gate(part, netlist.Xor, nil, pins[:widestParity])
		pins = append(pins[widestParity:], part)
	}
	b.directive(".names ", append(pins[:len(pins):len(pins)], out))
	if cover == nil {
		cover = primitiveCover(kind, len(pins))
	}
	// No rows mean 0 in BLIF, and ABC wants a row whenever there are pins.
	if len(cover.Rows) == 0 && (cover.OffSet || len(pins) > 0) {
		cover = &netlist.Cover{Rows: []string{strings.Repeat("-", len(pins))}, OffSet: !cover.OffSet}
	}
	value := " 1\n"
	if cover.OffSet {
		value = " 0\n"
	}
	for _, row := range cover.Rows {
		b.Print(row, value)
	}
}

func primitiveCover(kind netlist.Kind, pins int) *netlist.Cover {
	switch kind {
	case netlist.Const0:
		return &netlist.Cover{}
	case netlist.Const1, netlist.Buf, netlist.And, netlist.Nand:
		return &netlist.Cover{Rows: []string{strings.Repeat("1", pins)}, OffSet: kind == netlist.Nand}
	case netlist.Not, netlist.Nor, netlist.Or:
		return &netlist.Cover{Rows: []string{strings.Repeat("0", pins)}, OffSet: kind == netlist.Or}
	}
	cover := &netlist.Cover{}
	row := make([]byte, pins)
	for point := range uint(1) << pins {
		if (bits.OnesCount(point)%2 == 1) == (kind == netlist.Xor) {
			for i := range row {
				row[i] = byte('0' + point>>i&1)
			}
			cover.Rows = append(cover.Rows, string(row))
		}
	}
	return cover
}

func (b blif) storage(c *netlist.Cell, next, state string) {
	b.Print(".latch ", next, " ", state)
	if c.Clock != netlist.None || c.ClockLow || c.Kind == netlist.Latch {
		kinds, clock := [2]string{" re ", " fe "}, "NIL"
		if c.Kind == netlist.Latch {
			kinds = [2]string{" ah ", " al "}
		}
		if c.ClockLow {
			kinds[0] = kinds[1]
		}
		if c.Clock != netlist.None {
			clock = b.names[c.Clock]
		}
		b.Print(kinds[0], clock)
	}
	b.Print([...]string{netlist.InitUnknown: " 2\n", netlist.Init0: " 0\n", netlist.Init1: " 1\n"}[c.Init])
}
