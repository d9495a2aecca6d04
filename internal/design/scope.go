package design

import (
	"github.com/faultline-eda/faultline/internal/engine/nametable"
)

// Scope finds the nets of a module by name, for formats in which using a name declares it.
type Scope struct {
	*Module
	nets  nametable.Table[Net]
	ports map[portKey]bool
}

type portKey struct {
	net Net
	dir Direction
}

// NewScope starts a module.
func NewScope(name string, at Place) *Scope {
	return &Scope{Module: &Module{Name: name, At: at}, ports: map[portKey]bool{}}
}

// Find returns the net of a name that has been used.
func (s *Scope) Find(name string) (Net, bool) { return s.nets.Get(name) }

// Named returns the net of a name.
func (s *Scope) Named(name string) Net {
	net, ok := s.nets.Put(name)
	if !ok {
		*net = s.Net(name, name[0] == '$')
	}
	return *net
}

// Declare makes a name a port, and reports whether it was not yet one in that direction.
func (s *Scope) Declare(at Place, dir Direction, name string) bool {
	key := portKey{s.Named(name), dir}
	if s.ports[key] {
		return false
	}
	s.ports[key] = true
	s.Scalar(at, dir, key.net)
	return true
}
