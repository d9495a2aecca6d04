package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/plugin/api"
)

// fileList is a repeatable flag that names input files.
type fileList []api.File

func (*fileList) Type() string   { return "file" }
func (*fileList) String() string { return "" }

func (l *fileList) Set(name string) error {
	*l = append(*l, api.File{Name: name})
	return nil
}

// byteSize is a flag such as 4G or 512MiB. Its units are powers of 1,024.
type byteSize int64

func (*byteSize) Type() string   { return "size" }
func (*byteSize) String() string { return "" }

func (s *byteSize) Set(text string) error {
	digits, unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 1.0
	for i, suffix := range []string{"K", "M", "G", "T"} {
		if number, ok := strings.CutSuffix(digits, suffix); ok {
			digits, unit = number, math.Pow(1024, float64(i+1))
			break
		}
	}
	number, err := strconv.ParseFloat(digits, 64)
	if bytes := number * unit; err == nil && bytes >= 1<<20 && bytes < 1<<62 {
		*s = byteSize(bytes)
		return nil
	}
	return errors.New("give a size of at least 1M, such as 512M or 4G")
}

// threshold is the --fail-under flag. It compares exactly, so 99.999% never passes for 100.
type threshold struct {
	text    string
	percent *big.Rat // Nil if the flag was not given.
}

func (*threshold) Type() string     { return "percent" }
func (t *threshold) String() string { return t.text }

func (t *threshold) Set(text string) error {
	text = strings.TrimSuffix(text, "%")
	if number, err := strconv.ParseFloat(text, 64); err == nil && number >= 0 && number <= 100 && !strings.ContainsAny(text, "eEpP") {
		if percent, ok := new(big.Rat).SetString(text); ok {
			t.text, t.percent = text, percent
			return nil
		}
	}
	return errors.New("give a number from 0 to 100")
}

// check fails if part is too small a share of whole. state says what the part is, such as "testable".
func (t *threshold) check(part, whole int, state string) error {
	if t.percent == nil || whole == 0 || big.NewRat(100*int64(part), int64(whole)).Cmp(t.percent) >= 0 {
		return nil
	}
	return checkFailed(fmt.Sprintf("%d of %d faults are %s, which is under --fail-under %s%%", part, whole, state, t.text))
}
