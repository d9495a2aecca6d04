package tester

func (r *stilReader) scanStructures() {
	r.block(func() {
		r.expect("ScanChain")
		r.scanChain(r.name())
	})
}

func (r *stilReader) scanChain(name token) {
	var c Chain
	length, inversion, given := 0, 0, map[string]bool{}
	r.block(func() {
		t := r.take()
		if given[t.text] {
			r.failf(t, "%v is given twice", t)
		}
		given[t.text] = true
		switch t.keyword() {
		case "ScanLength":
			length = r.number()
		case "ScanInversion":
			inversion = r.number()
		case "ScanIn":
			c.In = r.chainEnd(In)
		case "ScanOut":
			c.Out = r.chainEnd(Out)
		case "ScanMasterClock":
			r.until(";", func() { c.Clocks = append(c.Clocks, r.signal(In)) })
			return
		case "ScanCells":
			r.until(";", func() { r.scanCell(&c) })
			return
		default:
			r.stray(t, "a ScanChain")
		}
		r.expect(";")
	})
	switch {
	case !given["ScanIn"] || !given["ScanOut"] || len(c.Cells) == 0:
		r.failf(name, "chain %v needs a ScanIn, a ScanOut and ScanCells", name)
	case length != len(c.Cells):
		r.failf(name, "chain %v has a ScanLength of %d, and %d cells", name, length, len(c.Cells))
	case inversion > 1 || given["ScanInversion"] && (inversion == 1) != c.Inverted:
		r.failf(name, "the ScanInversion of chain %v does not agree with the marks among its cells", name)
	}
	r.p.Chains = append(r.p.Chains, c)
}

func (r *stilReader) chainEnd(dir Direction) int {
	at := r.next
	signal := r.signal(dir)
	if _, taken := r.chainAt[signal]; taken {
		r.unsupported(at, "a second chain at %v", at)
	}
	r.chainAt[signal] = len(r.p.Chains)
	return signal
}

func (r *stilReader) scanCell(c *Chain) {
	if r.sees("!") {
		r.take()
		c.Inverted = !c.Inverted
		return
	}
	c.Cells = append(c.Cells, Cell{plainName(r.name()), c.Inverted})
}
