//go:build unix

// Command speed measures syndromes and spectra, and prints Markdown tables. Its arguments name the
// parts to run: plain, threads, walsh, wide and hard. It needs a C compiler for the baselines.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/bench/internal/cost"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist/write"
)

var (
	faultline = flag.String("faultline", "faultline", "the `path` of the binary to measure")
	shared    = flag.String("shared", "../shared", "the `folder` of the corpus and of plain-syndrome.c")
)

var parts = map[string]func(scratch string) error{
	"plain": againstPlain, "threads": threads, "walsh": walsh, "wide": wide, "hard": hard,
}

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

func run(names []string) error {
	scratch, err := os.MkdirTemp("", "faultline-speed")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	for _, name := range names {
		if parts[name] == nil {
			return fmt.Errorf("there is no part %q", name)
		}
		if err := parts[name](scratch); err != nil {
			return err
		}
		fmt.Println()
	}
	return nil
}

func heading(columns ...string) {
	fmt.Printf("| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
}

// compile builds a baseline, with the compiler's best efforts for this processor.
func compile(scratch, source string) (string, error) {
	program := filepath.Join(scratch, strings.TrimSuffix(filepath.Base(source), ".c"))
	_, err := cost.Run(io.Discard, "gcc", "-O3", "-march=native", "-o", program, source)
	return program, err
}

func multiplier(scratch string, bits int) (string, error) {
	var text strings.Builder
	if err := write.BLIF(&text, gen.Multiplier(bits)); err != nil {
		return "", err
	}
	path := filepath.Join(scratch, fmt.Sprintf("mult%dx%[1]d.blif", bits))
	return path, os.WriteFile(path, []byte(text.String()), 0o666)
}

func corpus(name string) string { return filepath.Join(*shared, "corpus", name) }

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
