package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// oddNames would be markup, or worse, if a page did not escape them.
var oddNames = []string{"<script>alert(1)</script>", "=cmd()", `"><img/src=x>`, "]]>&amp;</noscript>", "a\x1b[2J\x01", "b\xff\xfe"}

func oddDesign() string {
	names := strings.Join(oddNames, " ")
	text := ".model =cmd()\n.inputs " + names + "\n.outputs <script>\n"
	last := oddNames[0]
	for i, name := range oddNames[1:] {
		text += fmt.Sprintf(".names %s %s x%d\n01 1\n10 1\n", last, name, i)
		last = fmt.Sprint("x", i)
	}
	return text + ".names " + last + " <script>\n1 1\n.end\n"
}

func TestPagesInChromium(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	b, faultline, in := newTab(t), build(t, dir), filepath.Join(dir, "in")
	check(t, os.CopyFS(in, os.DirFS(filepath.Join(root, "examples", "ttl"))))
	check(t, os.WriteFile(filepath.Join(in, "odd.blif"), []byte(oddDesign()), 0o666))
	check(t, os.WriteFile(filepath.Join(in, "bad.v"), []byte("module m("), 0o666))
	faultline(1, "audit", "in", "-o", out, "--fail-under", "60", "--with", "atpg,points")
	b.open(filepath.Join(out, "report.html"))
	b.screenshot("overview")
	wantWords(t, b.eval("document.body.innerText"), "Repair it", "Fix the file", "Nothing to do", " vectors")
	sortedBy := func(column string) string {
		return strings.NewReplacer(".blif", "").Replace(b.eval(
			`([...document.querySelectorAll("th button")].find(b => b.textContent == "` + column + `").click(),
			[...document.querySelectorAll("#designs a")].map(a => a.textContent))`))
	}
	unexplained := b.eval(`[...document.querySelectorAll("th button")].map(b => b.textContent)
		.filter(column => ![...document.querySelectorAll("dt")].some(term => term.textContent == column))`)
	if unexplained != "" {
		t.Errorf("nothing explains %s", unexplained)
	}
	for _, c := range [][2]string{
		{"Practical coverage", "74147,7449,74381,7483,odd,bad.v"},
		{"Faults", "bad.v,odd,74147,7449,7483,74381"},
		{"Faults", "74381,7483,7449,74147,odd,bad.v"},
		{"Design", "7449,7483,74147,74381,bad.v,odd"},
	} {
		got := sortedBy(c[0])
		if got != c[1] {
			t.Errorf("by %s: got %s, want %s", c[0], got, c[1])
		}
	}
	got := b.eval(`(bar => Math.round(10 * bar.firstChild.offsetWidth / bar.offsetWidth))(document.querySelectorAll(".bar")[1])`)
	if got != "5" {
		t.Errorf("the bar of 50.4%% fills %s tenths", got)
	}
	visit := func(name string) string {
		return b.eval(`new Promise(done => {
			onhashchange = () => done(document.body.innerText);
			[...document.querySelectorAll("a")].find(a => a.textContent.includes("` + name + `")).click() })`)
	}
	chip := visit("74381")
	b.screenshot("design")
	wantWords(t, chip, "359 of 469", "74381.blif:7", "Blind spots", "universal vectors", "Cn/0", "faultline repair in/74381.blif", "Walsh coefficients")
	if strings.Contains(chip, "7483") || b.eval(`document.querySelector(":target svg path:last-child").getBBox().height > 0`) != "true" {
		t.Error("another design is shown, or the plot is empty")
	}
	wantWords(t, visit("odd"), append(oddNames[:4:4], `a\x1b[2J\x01`)...)
	b.screenshot("odd-names")
	got = b.eval(`document.querySelectorAll("section script, img").length`)
	if got != "0" {
		t.Errorf("names made %s elements", got)
	}
	wantWords(t, visit("All designs"), "6 designs: 5 ok")

	for _, command := range []string{"syndrome", "spectrum"} {
		path := filepath.Join(out, command+".html")
		faultline(0, command, "in/odd.blif", "-o", path)
		b.open(path)
		b.screenshot(command)
		wantWords(t, b.eval("document.body.innerText"), "=cmd()", "<script>")
		got := b.eval(`document.querySelectorAll("script, img").length`)
		if got != "0" {
			t.Errorf("%s: names made %s elements", command, got)
		}
	}
	b.wantQuiet(3)
}
