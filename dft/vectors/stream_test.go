package vectors_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

func TestLongFilesKeepTheirMasksAndQuotes(t *testing.T) {
	const rows = 150_000 // Past what is read ahead to tell the format.
	n := gen.Multiplier(2)
	for _, file := range []struct{ row, free, bad string }{{"0110 0010", "0X10 001X", "0120 0010"}, {"0,1,1,0,0,0,1,0", "0,X,1,0,0,0,1,X", "0,1,2,0,0,0,1,0"}} {
		text := strings.Repeat(file.row+"\r\n", rows) + file.free + "\r\n" + file.row + "\r\n"
		set, err := vectors.Read(strings.NewReader(text), "-", n)
		if err != nil {
			t.Fatal(err)
		}
		if set.Free.Len() != rows+2 || !set.Free.At(rows, 1) || set.Free.At(rows-1, 1) || !set.Ignore.At(rows, 3) || set.Ignore.At(rows+1, 3) {
			t.Errorf("%s: wrong masks", file.free)
		}
		if w := set.Warnings[0]; w.Line != rows+1 || w.Source != file.free {
			t.Errorf("%v quotes %q", w, w.Source)
		}
		_, err = vectors.Read(strings.NewReader(text+file.bad+"\r\n"+file.row), "-", n)
		if e, ok := errors.AsType[*netlist.Error](err); !ok || e.Line != rows+3 || e.Source != file.bad || e.Source[e.Caret] != '2' {
			t.Errorf("%s: %#v", file.bad, err)
		}
	}
}
