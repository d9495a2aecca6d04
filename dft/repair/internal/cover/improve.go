package cover

// Improve returns a solution that is no larger.
func (p *Problem) Improve(chosen []int) []int { return p.Prune(chosen) }
