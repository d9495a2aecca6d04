package audit

import (
	"encoding/json"
	"slices"

	"github.com/faultline-eda/faultline/internal/app/page"
)

// sound reports whether the parts of a row that was read from a file agree.
func (r *Row) sound() bool {
	s, listed := r.Summary, 0
	for _, l := range r.Lines {
		if len(l.Faults) == 0 {
			return false
		}
		listed += len(l.Faults)
	}
	counts := min(s.Testable-s.Impractical, s.Impractical, s.Redundant, s.Undecided-s.OnBus, s.OnBus, s.Waived) >= 0 &&
		s.Testable+s.Untestable+s.Redundant+s.Undecided == s.Faults && s.Untestable == listed
	return counts && soundStatus(r.Status, r.Error, r.Counted) && (r.Counted || s.Faults == 0) &&
		!slices.Contains(r.Warnings, nil) && soundTrial(withATPG, r.ATPG) && soundTrial(withPoints, r.Points)
}

func soundStatus(status page.Status, why string, counted bool) bool {
	switch status {
	case page.OK:
		return why == "" && counted
	case page.Failed:
		return why != "" && !counted
	}
	return status == page.Limit && why != ""
}

func soundTrial(name string, t *page.Trial) bool {
	if t == nil {
		return true
	}
	if t.Coverage != nil {
		share := t.Detected()
		if min(share.Part, share.Open, share.Whole-share.Part-share.Open) < 0 || (name == withPoints) != (t.Hardware != nil) {
			return false
		}
	}
	return soundStatus(t.Status, t.Error, t.Coverage != nil)
}

// spellsOut reports whether a document has every field of what was decoded from it, so that none is 0 only for want of
// its key. Fields that a release adds must therefore be left out when they are empty.
func spellsOut(document []byte, decoded any) bool {
	var stored, wanted any
	again, err := json.Marshal(decoded)
	return err == nil && json.Unmarshal(document, &stored) == nil && json.Unmarshal(again, &wanted) == nil && covers(stored, wanted)
}

func covers(stored, wanted any) bool {
	switch wanted := wanted.(type) {
	case map[string]any:
		fields, _ := stored.(map[string]any)
		for key, value := range wanted {
			field, present := fields[key]
			if !present || !covers(field, value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := stored.([]any)
		return slices.EqualFunc(items, wanted, covers)
	}
	return stored == wanted
}
