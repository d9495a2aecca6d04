package main

import (
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// amongCorrectedDesigns moves to a folder whose designs in "in/same" have the rows that they had before real
// chips were understood, and whose others do not.
func amongCorrectedDesigns(t *testing.T) {
	amongChips(t)
	for path, text := range map[string]string{
		"in/same/gates.v": "module t(input a, b, output y); xor (y, a, b); endmodule\n",
		"in/same/reset.v": twoResets,
		"in/enable.v":     "module t(input a, b, d, output reg q); wire e = a & b; always @* if (e) q = d; endmodule\n",
		"in/mapped.v":     "module t(input a, b, s, output y); MUX2 U1(.A(a), .B(b), .S(s), .Y(y)); endmodule\n",
		"in/flag.v":       textOf(t, "flag.v"),
	} {
		placeFile(t, path, text)
	}
}

// wantOnlyCorrectedRowsRedone audits those designs again, into the folder "out" that holds their old rows.
func wantOnlyCorrectedRowsRedone(t *testing.T) {
	t.Helper()
	args := []string{"in", "--liberty", "cells.lib", "-o", "out"}
	again, fresh := audited(t, 0, args...), audited(t, 0, args[:3]...)
	for _, d := range again.Designs {
		if d.Reused != strings.Contains(d.Path, "same") {
			t.Errorf("%s: reused is %t", d.Path, d.Reused)
		}
	}
	got, want := verdictsOf(again), verdictsOf(fresh)
	for i := range got {
		got[i].Survey, want[i].Survey = nil, nil // Old rows have none.
	}
	if len(got) != 5 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
	totals := audited(t, 0, args...).Totals
	if totals.Reused != totals.Designs {
		t.Errorf("the next run gave %+v", totals)
	}
}

func TestAuditRedoesOnlyRowsThatACorrectionChanges(t *testing.T) {
	amongCorrectedDesigns(t)
	audited(t, 0, "in", "--liberty", "cells.lib", "-o", "out")
	laterFields := regexp.MustCompile(`"revision":\d+,|"left_out":\{[^}]*\},|,"pins":\[[^\]]*\]|,"sha256":"\w+"`)
	records, _ := filepath.Glob("out/store/*.json")
	for _, path := range records {
		placeFile(t, path, laterFields.ReplaceAllString(textOf(t, path), ""))
	}
	wantOnlyCorrectedRowsRedone(t)
}
