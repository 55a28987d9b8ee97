package codec

type typeTables struct{}

func (p *Profile) mapTypes() {}
