//go:build unix

// Command esop compares the ESOP minimiser with ABC's &exorcism on the circuits of exorcism.tsv, and
// prints a Markdown table. Both run here, in turn, and each of our forms is proved equal to its source.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/bench/internal/cost"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/parser"
)

var (
	shared = flag.String("shared", "../shared", "the `folder` of the corpus and the baselines")
	abc    = flag.String("abc", "berkeley-abc", "the `path` of ABC, or nothing to leave it out")
	effort = flag.Int("effort", 0, "our effort; 0 is the default")
	jobs   = flag.Int("jobs", 0, "our threads; 0 is all cores")
)

// outcome is the size of one form, or of several together, and the CPU seconds that it took.
type outcome struct {
	rows, literals int
	seconds        float64
}

func (o *outcome) add(p outcome) {
	*o = outcome{o.rows + p.rows, o.literals + p.literals, o.seconds + p.seconds}
}

// comparison is one line of the table.
type comparison struct {
	ours, theirs outcome
	baseline     int // The rows in exorcism.tsv.
}

func (c comparison) print(name string) {
	fmt.Printf("| %s | %d | %d | %d | %d | %d | %.2f | %.2f |\n", name, c.ours.rows, c.baseline, c.theirs.rows,
		c.ours.literals, c.theirs.literals, c.ours.seconds, c.theirs.seconds)
}

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "esop:", err)
		os.Exit(1)
	}
}

func run() error {
	table, err := os.ReadFile(filepath.Join(*shared, "baselines", "exorcism.tsv"))
	if err != nil {
		return err
	}
	fmt.Println("| Circuit | Cubes | Baseline | ABC -Q 6 | Literals | ABC -Q 6 | CPU s | ABC -Q 6 |")
	fmt.Println("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
	var total comparison
	var fewer, more int
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		c, err := compare(filepath.Join(*shared, "corpus", fields[0]), fields[3])
		if err != nil {
			return fmt.Errorf("%s: %w", fields[0], err)
		}
		c.print(fields[0])
		total.ours.add(c.ours)
		total.theirs.add(c.theirs)
		total.baseline += c.baseline
		if c.ours.rows < c.baseline {
			fewer++
		} else if c.ours.rows > c.baseline {
			more++
		}
	}
	total.print("Total")
	fmt.Printf("\nAgainst the baseline: %.3f times the cubes; fewer on %d circuits, more on %d.\n",
		float64(total.ours.rows)/float64(total.baseline), fewer, more)
	if *abc != "" {
		fmt.Printf("Against ABC -Q 6: %.3f times the cubes in %.2f times the CPU time.\n",
			float64(total.ours.rows)/float64(total.theirs.rows), total.ours.seconds/total.theirs.seconds)
	}
	return nil
}

func compare(path, baseline string) (c comparison, err error) {
	if c.baseline, err = strconv.Atoi(baseline); err != nil {
		return c, err
	}
	if c.ours, err = minimize(path); err == nil && *abc != "" {
		c.theirs, err = exorcism(path)
	}
	return c, err
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on a bad argument.
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// minimize times reading and minimising, but not the proof.
func minimize(path string) (outcome, error) {
	start := cpuSeconds()
	n, err := parser.LoadFile(path)
	if err != nil {
		return outcome{}, err
	}
	result, err := esop.Minimize(context.Background(), n, esop.Options{Effort: *effort, Jobs: *jobs})
	if err != nil {
		return outcome{}, err
	}
	seconds := cpuSeconds() - start
	proof, err := equiv.Check(context.Background(), n, result.Form.Netlist("form"), equiv.Options{})
	if err == nil && proof.Verdict != equiv.Equivalent {
		err = fmt.Errorf("the form and its source are %v", proof.Verdict)
	}
	return outcome{result.Form.Rows(), result.Form.Literals(), seconds}, err
}

func exorcism(path string) (outcome, error) {
	scratch, err := os.MkdirTemp("", "faultline-esop")
	if err != nil {
		return outcome{}, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	out := filepath.Join(scratch, "out.pla")
	spent, err := cost.Run(nil, *abc, "-q", fmt.Sprintf("read %q; strash; &get; &exorcism -Q 6 %q", path, out))
	if err != nil {
		return outcome{}, err
	}
	text, err := os.ReadFile(out)
	o := outcome{seconds: spent.CPU}
	for line := range strings.Lines(string(text)) {
		if cube, _, ok := strings.Cut(line, " "); ok && strings.Trim(cube, "01-") == "" {
			o.rows, o.literals = o.rows+1, o.literals+len(cube)-strings.Count(cube, "-")
		}
	}
	return o, err
}
