package tester

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	levels       = string(Low) + string(High)
	stimuli      = levels + string(Pulse)
	expectations = string(ExpectLow) + string(ExpectHigh) + string(NoExpect)
)

// values returns what a signal may have in a cycle.
func (s Signal) values() string {
	if s.Dir == In {
		return stimuli
	}
	return expectations
}

// check finds what would make a writer print another test than the one that was meant.
func (p *Program) check() error {
	if !fitsSignals(p.Shift, p.Signals) || strings.ContainsAny(p.Shift, string(ExpectLow)+string(ExpectHigh)) {
		return errors.New("tester: the shift cycle does not fit the signals")
	}
	ends := map[int]bool{}
	for i, c := range p.Chains {
		fits := points(p.Signals, In, c.In) && points(p.Signals, Out, c.Out) && points(p.Signals, In, c.Clocks...)
		if !fits || len(c.Cells) == 0 || ends[c.In] || ends[c.Out] || p.Shift[c.In] != Low {
			return fmt.Errorf("tester: chain %d needs cells, and an input and an output of its own", i)
		}
		ends[c.In], ends[c.Out] = true, true
	}
	for i, pattern := range p.Patterns {
		if !p.fitsChains(pattern.Load, levels) || !p.fitsChains(pattern.Unload, expectations) {
			return fmt.Errorf("tester: pattern %d does not fit the chains", i)
		}
		if pattern.Capture != "" && !p.fitsCapture(pattern.Capture) {
			return fmt.Errorf("tester: pattern %d does not fit the signals", i)
		}
	}
	return nil
}

func (p *Program) fitsCapture(cycle string) bool {
	return fitsSignals(cycle, p.Signals) && !slices.ContainsFunc(p.Chains, func(c Chain) bool { return cycle[c.In] == Pulse })
}

func (p *Program) fitsChains(data []string, letters string) bool {
	return slices.EqualFunc(data, p.Chains, func(values string, c Chain) bool {
		return len(values) == len(c.Cells) && strings.Trim(values, letters) == ""
	})
}

func fitsSignals(cycle string, signals []Signal) bool {
	return slices.EqualFunc([]byte(cycle), signals, func(value byte, s Signal) bool {
		return s.Dir != InOut && strings.IndexByte(s.values(), value) >= 0
	})
}

// points reports whether all the indices are of signals that point one way.
func points(signals []Signal, dir Direction, indices ...int) bool {
	return !slices.ContainsFunc(indices, func(i int) bool { return i < 0 || i >= len(signals) || signals[i].Dir != dir })
}

func checkPorts(ports []Port, signals []Signal) error {
	for _, port := range ports {
		if port.Width < 1 || port.Width > len(signals) {
			return fmt.Errorf("tester: port %s does not fit the signals", port.Name)
		}
		if port.Dir != InOut && slices.ContainsFunc(signals[:port.Width], func(s Signal) bool { return s.Dir != port.Dir }) {
			return fmt.Errorf("tester: port %s has a signal that points the other way", port.Name)
		}
		signals = signals[port.Width:]
	}
	if len(signals) > 0 {
		return fmt.Errorf("tester: signal %s is in no port", signals[0].Name)
	}
	return nil
}
