package verilog

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/read/syntax"
)

var (
	headerGrammar  = syntax.NewGrammar[header]()
	itemGrammar    = syntax.NewGrammar[item]()
	processGrammar = syntax.NewGrammar[process]()
)

type header struct {
	Name   lexer.Token   `parser:"('module' | 'macromodule' | 'primitive') @Word"`
	Params []headerParam `parser:"('#' '(' (@@ (',' @@)*)? ')')?"`
	Ports  []headerPort  `parser:"('(' @@ (',' @@)* ')')? ';'"`
}

type headerParam struct {
	Type  *paramType `parser:"@@?"`
	Value paramValue `parser:"@@"`
}

// headerPort is a port in either style of header. It may be empty.
type headerPort struct {
	Type    *netType    `parser:"@@?"`
	Outside lexer.Token `parser:"( '.' @Word"`
	Inside  *expr       `parser:"  '(' @@? ')'"`
	Plain   *expr       `parser:"| @@"`
	Value   *expr       `parser:"  ('=' @@)? )?"`
}

// item is a statement in a module, other than a process.
type item struct {
	Declaration *declaration `parser:"( @@"`
	Assigns     *assigns     `parser:"| 'assign' @@"`
	Params      *params      `parser:"| @@"`
	Defparams   []defparam   `parser:"| 'defparam' @@ (',' @@)*"`
	Instances   *instances   `parser:"| @@ ) ';'"`
}

type declaration struct {
	Type netType    `parser:"@@"`
	Nets []declared `parser:"@@ (',' @@)*"`
}

type netType struct {
	Words  []string `parser:"@('input' | 'output' | 'inout' | 'wire' | 'reg' | 'supply0' | 'supply1' | 'uwire' | 'wand' | 'wor' | 'tri' | 'tri0' | 'tri1' | 'triand' | 'trior' | 'trireg')+"`
	Drive  *drive   `parser:"@@? ('scalared' | 'vectored')?"`
	Signed bool     `parser:"@'signed'?"`
	Range  *bounds  `parser:"@@?"`
	Delay  *delay   `parser:"@@?"`
}

type declared struct {
	Name  lexer.Token `parser:"@Word"`
	Array *bounds     `parser:"@@?"`
	Value *expr       `parser:"('=' @@)?"`
}

type bounds struct {
	Left  expr `parser:"'[' @@"`
	Right expr `parser:"':' @@ ']'"`
}

// drive is a pair of strengths. Those that do not drive, highz0 and highz1, would change the logic.
type drive struct {
	Strengths []string `parser:"(?= '(' Keyword (',' | ')')) '(' (@('strong0' | 'strong1' | 'pull0' | 'pull1' | 'weak0' | 'weak1' | 'supply0' | 'supply1') ','?)+ ')'"`
}

type assigns struct {
	Drive *drive       `parser:"@@?"`
	Delay *delay       `parser:"@@?"`
	List  []assignment `parser:"@@ (',' @@)*"`
}

type assignment struct {
	Target expr `parser:"@@"`
	Value  expr `parser:"'=' @@"`
}

type params struct {
	Type   paramType    `parser:"@@"`
	Values []paramValue `parser:"@@ (',' @@)*"`
}

type paramType struct {
	Local   bool    `parser:"('parameter' | @('localparam' | 'specparam'))"`
	Integer bool    `parser:"( @'integer'"`
	Real    bool    `parser:"| @('real' | 'realtime' | 'time') )?"`
	Signed  bool    `parser:"@'signed'?"`
	Range   *bounds `parser:"@@?"`
}

type paramValue struct {
	Name  lexer.Token `parser:"@Word"`
	Value expr        `parser:"'=' @@"`
}

type defparam struct {
	Instance lexer.Token `parser:"@Word '.'"`
	Value    paramValue  `parser:"@@"`
}

// instances uses a module, a cell or a primitive.
type instances struct {
	Type   lexer.Token  `parser:"( @Word"`
	Params []connection `parser:"  ( (?! '#' (Word | '(' Number ':')) '#' (Number | '(' @@ (',' @@)* ')')"`
	Lag    *delay       `parser:"  | @@ )?"` // One that is a name, or has a least, a typical and a most.
	Gate   lexer.Token  `parser:"| @Keyword"`
	Drive  *drive       `parser:"  @@?"`
	Delay  *delay       `parser:"  @@? )"`
	List   []instance   `parser:"@@ (',' @@)*"`
}

type instance struct {
	Name  lexer.Token  `parser:"(@Word"`
	Array *bounds      `parser:" @@?)?"`
	Open  lexer.Token  `parser:"@'('"`
	Conns []connection `parser:"@@ (',' @@)* ')'"`
}

// connection is by name or by position. It may be empty. A name with no brackets stands for the net of that name, and * for all such.
type connection struct {
	Wildcard bool        `parser:"( '.' ( @'*'"`
	Pin      lexer.Token `parser:"      | @Word"`
	Brackets bool        `parser:"        ( @'('"`
	Value    *expr       `parser:"          @@? ')' )? )"`
	Plain    *expr       `parser:"| @@ )?"`
}

func (c *connection) isImplicit() bool { return c.Pin.Value != "" && !c.Brackets }

// value returns what is connected, or nil.
func (c *connection) value() *expr {
	if c.Value != nil {
		return c.Value
	}
	return c.Plain
}

type process struct {
	Initial bool       `parser:"( @'initial' | 'always_latch' | ('always' | 'always_ff') '@'"`
	Events  []event    `parser:"  ('*' | '(' ('*' | @@ (('or' | ',') @@)*) ')') )"`
	Body    procedural `parser:"@@"`
}

type event struct {
	Edge string `parser:"@('posedge' | 'negedge')?"`
	Net  expr   `parser:"@@"`
}

type procedural struct {
	If       *expr        `parser:"  'if' '(' @@ ')'"`
	Then     *procedural  `parser:"  @@"`
	Else     *procedural  `parser:"  ('else' @@)?"`
	Block    []procedural `parser:"| 'begin' (':' Word)? @@* 'end'"`
	Target   *target      `parser:"| ';' | @@"`
	Blocking bool         `parser:"  ('<=' | @'=')"`
	Delay    *delay       `parser:"  @@?"`
	Value    *expr        `parser:"  @@ ';'"`
}

// delay is "#" and then a number, a name or anything in brackets. It has no effect on the logic.
type delay struct{}

// Parse implements [participle.Parseable].
func (*delay) Parse(lex *lexer.PeekingLexer) error {
	if lex.Peek().Value != "#" {
		return participle.NextMatch
	}
	lex.Next()
	for depth := 0; ; {
		switch t := lex.Next(); {
		case t.Value == "(":
			depth++
		case t.Value == ")" && depth > 0:
			depth--
		case t.EOF() || t.Value == ";" || depth == 0 && t.Type != syntax.Number && t.Type != syntax.Word:
			return syntax.Unexpected(t)
		}
		if depth == 0 {
			return nil
		}
	}
}
