package gmc

func (r *run) searchAuto(int) { r.searchGuided() }
