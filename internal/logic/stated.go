package logic

// Inputs appends the inputs that the clauses so far read.
func (c *Clauses) Inputs(inputs []int32) []int32 {
	for _, node := range c.walker.Order {
		if !c.g.IsMux(int(node)) {
			inputs = append(inputs, node-1)
		}
	}
	return inputs
}
