package verilog

import (
	"slices"
	"strconv"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// port is an entry of the header, which is connected once all declarations are known.
type port struct {
	name   string // Empty if it has none.
	inside *expr  // Nil if it has no nets.
	at     lexer.Position
}

func (e *elaborator) header() *netlist.Error {
	h, err := headerGrammar.Parse(&e.tokens)
	if err != nil {
		return e.explain(err)
	}
	e.attributes = e.attributes[:0]
	kind := &paramType{}
	for i := range h.Params {
		if h.Params[i].Type != nil {
			kind = h.Params[i].Type
		}
		if err := e.parameter(kind, &h.Params[i].Value); err != nil {
			return err
		}
	}
	var last *netType       // In a header that declares its ports, the type carries over a comma.
	var attributes []string // Likewise.
	for i, p := range h.Ports {
		if p.Type != nil {
			last = p.Type
		}
		if p.Type != nil && len(e.ofPorts) > 0 && slices.ContainsFunc(p.Type.Words, isDirection) {
			attributes, e.ofPorts = e.ofPorts[0], e.ofPorts[1:]
		}
		entry, inside := port{name: nameOf(&p.Outside), at: h.Name.Pos}, p.Inside
		if p.Plain != nil {
			inside = p.Plain
		}
		if inside != nil {
			entry.inside, entry.at = inside.clone(), inside.pos()
		}
		switch {
		case p.Plain != nil && p.Plain.name() != nil:
			entry.name = nameOf(p.Plain.name())
			err = e.declareInHeader(last, &p)
			e.keepPortAttributes(entry.name, attributes)
		case p.Type != nil || p.Value != nil || last != nil && inside != nil:
			err = e.explain(syntax.Errorf(entry.at, "port %d of module %q needs a plain name", i+1, e.m.Name))
		case inside == nil && entry.name == "" && i == len(h.Ports)-1:
			continue // Empty brackets, or a comma too many.
		}
		if err != nil {
			return err
		}
		e.ports = append(e.ports, entry)
	}
	return nil
}

func (e *elaborator) declareInHeader(t *netType, p *headerPort) *netlist.Error {
	name := p.Plain.name()
	if t == nil {
		if p.Value != nil {
			return e.explain(syntax.Unexpected(p.Value.nodes[0].token))
		}
		return nil
	}
	kind, err := e.kindOf(t, name.Pos)
	if err != nil {
		return err
	}
	return e.declare(name, kind, p.Value)
}

func (e *elaborator) connectPorts() *netlist.Error {
	named := map[string]bool{}
	for i, p := range e.ports {
		if p.name != "" && named[p.name] {
			return syntax.Errorf(p.at, "port %s is listed twice", syntax.Quote(p.name)).WithHint("remove one, or give it a name of its own")
		}
		named[p.name] = true
		result := design.Port{Port: netlist.Port{Name: p.name}, Dir: design.In, At: e.d.Place(p.at)}
		if p.inside != nil {
			if err := e.connectPort(&result, p.inside); err != nil {
				return err
			}
		}
		if result.Name == "" {
			result.Name = "$" + strconv.Itoa(i)
		}
		e.m.Ports = append(e.m.Ports, result)
	}
	for i := range e.directed {
		t := &e.directed[i]
		if s, _ := e.signals.Get(nameOf(t)); !s.inHeader {
			return syntax.Errorf(t.Pos, "%s has a direction, but is not a port of module %q", syntax.Quote(nameOf(t)), e.m.Name).
				WithHint("add it to the module's header, or declare it as a wire")
		}
	}
	return nil
}

func (e *elaborator) connectPort(p *design.Port, inside *expr) *netlist.Error {
	e.terms, p.Dir = e.terms[:0], 0
	for _, n := range inside.nodes {
		if n.form != formName || e.params[nameOf(n.token)] != nil {
			continue
		}
		name := nameOf(n.token)
		s, _ := e.signals.Put(name)
		switch {
		case s.dir == 0:
			return syntax.Errorf(n.token.Pos, "port %s has no direction", syntax.Quote(name)).WithHint("declare it as an input or an output")
		case p.Dir != 0 && p.Dir != s.dir:
			return syntax.Errorf(n.token.Pos, "this port mixes inputs and outputs").WithHint("make them separate ports")
		}
		p.Dir, s.inHeader = s.dir, true
		if s.dir != design.Out && inside.name() != nil {
			p.Supply = s.supply
		}
	}
	bits, width, err := e.target(inside)
	if err != nil {
		return err
	}
	root := &e.terms[len(e.terms)-1]
	span := indexes{left: int32(width - 1), bus: width > 1}
	if inside.name() != nil {
		span = root.span
	} else if p.Name == "" && len(bits) == 1 {
		p.Name = e.m.Names[bits[0]]
	}
	p.Port, p.Signed = span.port(p.Name), root.signed
	p.Bits = append(p.Bits, bits...)
	return nil
}
