package esop_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func asWritten(t *testing.T, n *netlist.Netlist) (esop.Form, string) {
	t.Helper()
	form, err := esop.AsWritten(n)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := form.WritePLA(&text); err != nil {
		t.Fatal(err)
	}
	return form, text.String()
}

func TestWrittenOrderSurvives(t *testing.T) {
	const head = ".i 3\n.o 4\n.ilb a b c\n.ob w x y z\n"
	form, text := asWritten(t, parsePLA(t, head+".type esop\n--- 0010\n111 0100\n0-- 1100\n-11 1000\n1-0 1000\n-11 1000\n0-- 0010\n"))
	if want := head + ".p 4\n.type esop\n"; !strings.HasPrefix(text, want) || form.Rows() != 4 || form.Literals() != 6 {
		t.Errorf("%d rows and %d literals:\n%s", form.Rows(), form.Literals(), text)
	}
	if !strings.Contains(text, "111 0100\n0-- 1110\n1-0 1000\n") && !strings.Contains(text, "111 0100\n--- 0010\n0-- 1110\n1-0 1000\n") {
		t.Errorf("the cubes changed their order:\n%s", text)
	}
}

func TestPLAsRoundTrip(t *testing.T) {
	for seed := range uint64(60) {
		n := randomPLA(t, seed, "esop", 1+int(seed%6), 1+int(seed%4), int(seed%20), "01-", "01")
		form, text := asWritten(t, n)
		back := parsePLA(t, text)
		if want := naive.Tables(n); !sameTables(tables(form), want) || !sameTables(naive.Tables(back), want) {
			t.Fatalf("seed %d: the function changed:\n%s", seed, text)
		}
	}
}

func TestAsWrittenRefusesASumOfProducts(t *testing.T) {
	_, err := esop.AsWritten(parsePLA(t, ".i 3\n.o 1\n.ob y\n11- 1\n-11 1\n"))
	if e, ok := errors.AsType[*netlist.Error](err); !ok || e.Limit || !strings.Contains(e.Message, `"y"`) {
		t.Fatalf("got %v", err)
	}
}

func TestKindsHoldAcrossOutputs(t *testing.T) {
	for rows, strictest := range map[string]esop.Kind{
		"11 10\n1- 01\n-- 01": esop.PPRM,
		"10 10\n-0 01":        esop.FPRM,
		"10 10\n-1 01":        esop.GRM,
		"10 10\n11 01":        esop.ESOP,
	} {
		form, _ := asWritten(t, parsePLA(t, ".i 2\n.o 2\n.type esop\n"+rows+"\n"))
		for _, kind := range kinds {
			if parsed, err := esop.ParseKind(kind.String()); parsed != kind || err != nil || form.Is(kind) != (kind <= strictest) {
				t.Errorf("%q: Is(%v) is %v", rows, kind, form.Is(kind))
			}
		}
	}
	if _, err := esop.ParseKind("sop"); err == nil {
		t.Error("sop is no kind")
	}
}

func TestAnOutputMayBeAnInput(t *testing.T) {
	var nowhere netlist.Position
	b := netlist.NewBuilder("through")
	a, y := b.Input(nowhere, "a"), b.Net("y")
	b.Gate(nowhere, y, netlist.Nor, a, b.Input(nowhere, "b"), b.Input(nowhere, "c"))
	b.Output(nowhere, "a", a)
	b.Output(nowhere, "y", y)
	n, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	form := minimize(t, n, esop.Options{Kind: esop.FPRM}).Form
	if !form.Outputs[0].Constant {
		t.Fatalf("a is not 1 ⊕ a': %v", form)
	}
	proveEqual(t, n, form, false)
	form.Outputs[0].Constant = false
	if sameTables(naive.Tables(form.Netlist("wrong")), naive.Tables(n)) {
		t.Error("the name hid a wrong function")
	}
}

func TestNoInputsOrNoOutputs(t *testing.T) {
	var nowhere netlist.Position
	for rows := range 2 {
		b := netlist.NewBuilder("bare")
		if rows == 1 {
			y := b.Net("y")
			b.Gate(nowhere, y, netlist.Const1)
			b.Output(nowhere, "y", y)
		}
		n, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		for _, kind := range kinds {
			if form := minimize(t, n, esop.Options{Kind: kind}).Form; form.Rows() != rows {
				t.Errorf("%v: %v", kind, form)
			}
		}
	}
}
