package esop

func (p *problem) minimizeESOP() (cover, error) { return p.separateCover() }
