package page

import "github.com/faultline-eda/faultline/internal/app/report"

// Share is a coverage: Part of Whole faults are proved to be found, and Open more may be.
type Share struct{ Part, Whole, Open int }

// String rounds down. With open faults it is a lower bound, and says so.
func (s Share) String() string {
	if s.Open > 0 {
		return "≥ " + s.Percent()
	}
	return s.Percent()
}

// Percent words the proved part alone.
func (s Share) Percent() string { return report.Percent(s.Part, s.Whole) }

// Value is the proved part, from 0 to 1.
func (s Share) Value() float64 {
	if s.Whole == 0 {
		return 1
	}
	return float64(s.Part) / float64(s.Whole)
}

// Best is the share if every open fault were found.
func (s Share) Best() Share { return Share{Part: s.Part + s.Open, Whole: s.Whole} }

// Below compares the proved parts exactly.
func (s Share) Below(other Share) bool {
	if other.Whole == 0 {
		return s.Part < s.Whole
	}
	return int64(s.Part)*int64(other.Whole) < int64(other.Part)*int64(s.Whole)
}
