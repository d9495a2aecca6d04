package flatten

import (
	"cmp"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

type placedCell struct {
	netlist.Cell
	at design.Place
}

func (e *expander) addStorage(f *frame, index int) {
	s := &f.Storage[index]
	at := f.placeOf(s.At)
	state := e.drive(f, s.State, at)
	c := s.Cell(func(local design.Net) netlist.Net { return e.use(f, local, at) })
	if f.inst != nil && (f.Leaf || len(f.Storage) == 1 && len(f.Gates) == 0) {
		c.Name, c.Type = e.pathOf(f), f.Name
		if f.inst.Extras != nil {
			c.Init = cmp.Or(f.inst.Init, c.Init)
		}
	}
	e.locate(f, state, len(f.Gates)+index)
	e.keepCell(design.Home{Frame: f.index, Part: int32(len(f.Gates) + index)})
	e.cells = append(e.cells, placedCell{c, at})
}

func (e *expander) addCells() {
	warned := map[netlist.Net]bool{}
	for _, c := range e.cells {
		// No result depends on a clock, so one that was never declared is no reason to stop.
		if c.Clock != netlist.None && !e.driven[c.Clock] {
			if !warned[c.Clock] {
				warned[c.Clock] = true
				e.Warn(e.Errorf(c.at, "nothing drives this clock, so it is taken to be the global one").WithHint("declare it as an input"))
			}
			c.Clock = netlist.None
		}
		c.Init = cmp.Or(c.Init, e.inits[c.Outputs[0].Net])
		e.b.Cell(e.Position(c.at), c.Cell)
	}
}
