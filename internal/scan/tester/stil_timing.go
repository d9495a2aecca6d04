package tester

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// meanings has the events that each of a Program's values must stand for.
var meanings = map[byte][]string{
	Low: {"D"}, High: {"U"}, Pulse: {"DUD"}, Free: {"N"},
	ExpectLow: {"L", "XL", "XLX"}, ExpectHigh: {"H", "XH", "XHX"}, NoExpect: {"X", "XX", "XXX"},
}

var eventLetters = map[string]string{
	"ForceDown": "D", "ForceUp": "U", "ForceUnknown": "N", "CompareLow": "L", "CompareHigh": "H", "CompareUnknown": "X", "x": "X",
}

// The phases of a cycle, in the order in which they must happen.
const (
	driving = iota
	strobing
	rising
	falling
	phases
)

// schedule has the first and the last time at which any signal is in each phase.
type schedule struct{ first, last [phases]float64 }

func (s *schedule) note(phase int, time float64) {
	s.first[phase], s.last[phase] = min(s.first[phase], time), max(s.last[phase], time)
}

// fits reports whether the cycle is a Program's: inputs, then strobes, then clocks that rise and fall together.
func (s *schedule) fits(period float64) bool {
	ended := math.Inf(-1)
	for phase := range phases {
		first, last := s.first[phase], s.last[phase]
		if first <= ended || phase >= rising && first < last {
			return false
		}
		ended = max(ended, last)
	}
	return ended < period
}

// timing checks that the waveforms mean what a Program's values do. Their times may be any that keep the order.
func (r *stilReader) timing() {
	r.expect("{")
	r.expect("WaveformTable")
	table := r.name()
	r.table = table.text
	r.expect("{")
	r.expect("Period")
	length := r.time()
	r.expect(";")
	r.expect("Waveforms")
	var s schedule
	for phase := range phases {
		s.first[phase], s.last[phase] = math.Inf(1), math.Inf(-1)
	}
	r.block(func() {
		r.reference()
		r.block(func() { r.waveform(&s) })
	})
	r.expect("}")
	r.until("}", func() { r.unsupported(r.next, "more than one WaveformTable") })
	if !s.fits(length) {
		r.unsupported(table, "a cycle that does not set the inputs, then compare the outputs, and then pulse the clocks together")
	}
}

// waveform reads the events of some letters, as in 01 { '0ns' D/U; }.
func (r *stilReader) waveform(s *schedule) {
	letters := r.name()
	events := make([]string, len(letters.text))
	var times []float64
	r.block(func() {
		at := r.next
		times = append(times, r.time())
		var choices []string
		r.separated("/", func() { choices = append(choices, r.event()) })
		r.expect(";")
		if len(choices) != 1 && len(choices) != len(events) || len(times) > 8 || !slices.IsSorted(times) {
			r.failf(at, "this event does not fit the waveform %v", letters)
			return
		}
		for i := range events {
			events[i] += choices[i%len(choices)]
		}
	})
	for i, letter := range []byte(letters.text) {
		switch allowed := meanings[letter]; {
		case allowed == nil: // Data that uses it is refused.
		case !slices.Contains(allowed, events[i]):
			r.unsupported(letters, "a waveform %q with the events %q", letter, events[i])
		case letter == Pulse:
			s.note(driving, times[0])
			s.note(rising, times[1])
			s.note(falling, times[2])
		case letter == Low || letter == High || letter == Free:
			s.note(driving, times[0])
		case letter != NoExpect:
			s.note(strobing, times[strings.IndexByte(events[i], letter)])
		}
	}
}

// event returns the letter of an event, or "?" for a word that stands for none of those that are used.
func (r *stilReader) event() string {
	name := r.name().text
	switch {
	case eventLetters[name] != "":
		return eventLetters[name]
	case len(name) == 1:
		return name
	}
	return "?"
}

// time reads a time such as '40ns', in picoseconds.
func (r *stilReader) time() float64 {
	r.expect("'")
	t := r.take()
	unit := strings.TrimLeft(t.text, digits+".")
	value, err := strconv.ParseFloat(strings.TrimSuffix(t.text, unit), 64)
	scale := map[string]float64{"ps": 1, "ns": 1e3, "us": 1e6, "ms": 1e9, "s": 1e12}[unit]
	if err != nil || scale == 0 || !r.sees("'") {
		r.unsupported(t, "a time that is not a number with a unit, as in '40ns',")
	}
	r.take()
	return value * scale
}
