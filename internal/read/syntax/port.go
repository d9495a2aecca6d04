package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// DeclarePort is [design.Scope.Declare] for a name in a file. Listing an input twice is an error.
func DeclarePort(d *design.Design, s *design.Scope, dir design.Direction, name *lexer.Token) *netlist.Error {
	if s.Declare(d.Place(name.Pos), dir, name.Value) {
		return nil
	}
	err := Errorf(name.Pos, "port %s is listed twice", Quote(name.Value))
	if dir == design.In {
		return err.WithHint("remove one, or give it a name of its own")
	}
	d.Warn(err.WithHint("it counts once"))
	return nil
}
