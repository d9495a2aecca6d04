package stitch

import (
	"strings"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// blockFloat has the readers of a bus that may float read a gate, which is given its pins once the drivers have theirs.
func (s *stitcher) blockFloat(h faultset.Hazard, to map[edit.ID]edit.ID) {
	if h.Floats != atpg.Undetectable {
		s.sure[h.Bus] = s.Add(s.n.Fanins(h.Bus)[0], s.name(h.Bus, "driven"), netlist.Const1)
		to[h.Bus] = s.gate(s.n.Fanins(h.Bus)[0], "sure", netlist.And, h.Bus, s.sure[h.Bus])
	}
}

// sureValue returns a net that carries one of the source, or a gate after it if that is a bus that may float.
func (s *stitcher) sureValue(source netlist.Net, id edit.ID) edit.ID {
	driven, mayFloat := s.sure[source]
	if !mayFloat {
		return id
	}
	return s.gate(s.n.Fanins(source)[0], "sure", netlist.And, id, driven)
}

// guardBuses lets a driver be on in test mode only while no earlier one is, and has a bus read as 0 while none is.
func (s *stitcher) guardBuses() error {
	for _, h := range s.opt.Hazards {
		drivers, some := s.n.Fanins(h.Bus), netlist.None
		for i, driver := range drivers {
			enable := s.n.Bus(h.Bus).Enables[i]
			pin, low := onlyPin(enable)
			var on edit.ID
			if pin >= 0 {
				on = s.notIf(s.Gates[driver].Pins[pin], low)
			} else {
				on = s.AddCover(driver, s.name(driver, "on"), enable, s.Gates[driver].Pins...)
			}
			if i > 0 && h.Fights != atpg.Undetectable {
				if pin < 0 {
					v := trace.AtNet(s.n, driver, trace.Bus, "")
					return netlist.Errorf(v.At, "%q may fight over the bus %q, and has no one enable pin that test mode could turn off", v.Instance, s.n.NetName(h.Bus)).
						WithHint("give it an enable of its own, or make its module a black box")
				}
				allowed := s.gate(driver, "allowed", netlist.Nand, s.Test, some)
				s.MovePin(driver, pin, s.gate(driver, "enable", map[bool]netlist.Kind{false: netlist.And, true: netlist.Nand}[low], on, allowed))
			}
			if i > 0 {
				on = s.gate(driver, "any", netlist.Or, some, on)
			}
			some = on
		}
		var done []string
		if h.Fights != atpg.Undetectable {
			done = append(done, "only the first of its drivers that is enabled is on")
		}
		if driven, mayFloat := s.sure[h.Bus]; mayFloat {
			s.Replace(driven, netlist.Or, some, s.notIf(s.Test, true))
			done = append(done, "it reads as 0 inside the chip while it floats")
		}
		v := trace.AtNet(s.n, h.Bus, trace.Bus, "in test mode, "+strings.Join(done, ", and "))
		v.Nets = append(v.Nets, drivers...)
		s.note(v)
	}
	return nil
}

// onlyPin returns the pin that a cover is, or is the complement of, or -1.
func onlyPin(cover *netlist.Cover) (pin int, low bool) {
	if len(cover.Rows) != 1 || len(cover.Rows[0])-strings.Count(cover.Rows[0], "-") != 1 {
		return -1, false
	}
	pin = strings.IndexAny(cover.Rows[0], "01")
	return pin, cover.Rows[0][pin] == '0' != cover.OffSet
}
