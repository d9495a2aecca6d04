package bdd

// Eval returns the value of f where each variable v is values[v].
func (m *Manager) Eval(f Ref, values []bool) bool {
	for !f.IsConst() {
		if values[m.TopVar(f)] {
			f = m.High(f)
		} else {
			f = m.Low(f)
		}
	}
	return f == True
}
