package main

import (
	"path/filepath"
	"testing"
)

func TestSyndromeAndSpectrumWriteAPage(t *testing.T) {
	chip, out := example("ttl", "74381.blif"), filepath.Join(t.TempDir(), "page.html")
	succeed(t, "syndrome", chip, "--hold", "S0=1", "-o", out)
	wantWords(t, textOf(t, out), "<!DOCTYPE html>", "74381.blif:7</td>", "faultline repair", "--hold &#39;S0=1&#39; -o")
	succeed(t, "spectrum", chip, "--ordering", "sequency", "-o", out)
	wantWords(t, textOf(t, out), "sequency ordering", "Spectrum of F3", "a bar is the largest")
	succeed(t, "spectrum", tempFile(t, "wide.v", "module m(input [39:0] a, output y); assign y = &a; endmodule"), "--transform", "rm", "--max-order", "2", "-o", out)
	wantWords(t, textOf(t, out), "Reed-Muller", "40 inputs")
	fail(t, exitBadInput, []string{"syndrome", chip, "--explain", "Cn/0", "-o", out}, "no HTML page")
}
