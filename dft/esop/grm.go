package esop

func (p *problem) minimizeGRM() (cover, error) {
	form, err := p.minimizeReedMuller()
	return form.cover, err
}
