package esop

import (
	"bytes"
	"io"
	"strings"
	"unicode"

	"github.com/faultline-eda/faultline/internal/twolevel"
)

// WritePLA writes the form as a ".type esop" PLA of [Form.Rows] rows. The format cannot quote a
// name, so white space and '#' in one become '_'.
func (f Form) WritePLA(w io.Writer) error {
	rows := f.cover()
	file := twolevel.PLA{Exclusive: true, CountFirst: true}
	for _, name := range f.Inputs {
		file.Inputs = append(file.Inputs, plaName(name))
	}
	for _, output := range f.Outputs {
		file.Outputs = append(file.Outputs, plaName(output.Name))
	}
	return file.Write(w, len(rows), func(i int) (string, []byte) {
		marks := bytes.Repeat([]byte{'0'}, len(f.Outputs))
		for _, o := range rows[i].outputs {
			marks[o] = '1'
		}
		return twolevel.Row(rows[i].literals, len(f.Inputs)), marks
	})
}

func plaName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '#' || unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, name)
}
