package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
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

// wantQuiet checks that the browser has loaded nothing but some files, and met no error.
func wantQuiet(t *testing.T, b *testenv.Browser, files int) {
	t.Helper()
	loaded := slices.DeleteFunc(b.Requests, func(url string) bool { return url == "data:," })
	if len(loaded) != files || len(b.Problems) > 0 {
		t.Errorf("it asked for %q, and met %q", loaded, b.Problems)
	}
}

func TestPagesInChromium(t *testing.T) {
	b := testenv.NewBrowser(t)
	amongNetlists(t)
	placeFile(t, "in/odd.blif", oddDesign())
	placeFile(t, "in/bad.v", "module m(")
	out := t.TempDir()
	audited(t, exitCheckFailed, "in", "-o", out, "--fail-under", "60")
	b.Open(filepath.Join(out, "report.html"))
	b.Screenshot("overview")
	sortedBy := func(column string) string {
		return strings.NewReplacer("in/", "", ".blif", "").Replace(b.Eval(
			`([...document.querySelectorAll("th button")].find(b => b.textContent == "` + column + `").click(),
			[...document.querySelectorAll("#designs a")].map(a => a.textContent))`))
	}
	for _, c := range [][2]string{
		{"Coverage", "bad.v,odd,7483,74381,74147,7449"},
		{"Faults", "bad.v,odd,74147,7449,7483,74381"},
		{"Faults", "74381,7483,7449,74147,odd,bad.v"},
		{"Design", "7449,7483,74147,74381,bad.v,odd"},
	} {
		if got := sortedBy(c[0]); got != c[1] {
			t.Errorf("by %s: got %s, want %s", c[0], got, c[1])
		}
	}
	if got := b.Eval(`(bar => Math.round(10 * bar.firstChild.offsetWidth / bar.offsetWidth))(document.querySelectorAll(".bar")[1])`); got != "5" {
		t.Errorf("the bar of 50.4%% fills %s tenths", got)
	}
	visit := func(name string) string {
		return b.Eval(`new Promise(done => {
			onhashchange = () => done(document.body.innerText);
			[...document.querySelectorAll("a")].find(a => a.textContent.includes("` + name + `")).click() })`)
	}
	chip := visit("74381")
	b.Screenshot("design")
	wantWords(t, chip, "359 of 469", "in/74381.blif:7", "Cn/0", "faultline repair in/74381.blif", "Walsh coefficients")
	if strings.Contains(chip, "7483") || b.Eval(`document.querySelector(":target svg path:last-child").getBBox().height > 0`) != "true" {
		t.Error("another design is shown, or the plot is empty")
	}
	wantWords(t, visit("odd"), append(oddNames[:4:4], `a\x1b[2J\x01`)...)
	b.Screenshot("odd-names")
	if got := b.Eval(`document.querySelectorAll("section script, img").length`); got != "0" {
		t.Errorf("names made %s elements", got)
	}
	wantWords(t, visit("All designs"), "6 designs: 5 ok")

	for _, command := range []string{"syndrome", "spectrum"} {
		path := filepath.Join(out, command+".html")
		succeed(t, command, "in/odd.blif", "-o", path)
		b.Open(path)
		b.Screenshot(command)
		wantWords(t, b.Eval("document.body.innerText"), "=cmd()", "<script>")
		if got := b.Eval(`document.querySelectorAll("script, img").length`); got != "0" {
			t.Errorf("%s: names made %s elements", command, got)
		}
	}
	wantQuiet(t, b, 3)
}
