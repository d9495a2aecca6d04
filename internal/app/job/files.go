package job

import (
	"io"
	"os"
	"path/filepath"

	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/plugin/api"
)

// withData returns a file with its text, so that it can be read twice even if it is standard input.
func withData(file api.File) (api.File, error) {
	if file.Data != nil {
		return file, nil
	}
	text, err := readText(file)
	file.Name, file.Data = textSource(file).Name, []byte(text)
	return file, err
}

func readText(file api.File) (string, error) { return textfile.Plain(textSource(file)) }

func textSource(file api.File) textfile.Source {
	if file.Name == "-" && file.Data == nil {
		return textfile.Source{Name: "<stdin>", Reader: os.Stdin}
	}
	return textfile.Source{Name: file.Name, Data: file.Data}
}

// bytesOf returns the writer of a file whose text is known.
func bytesOf(text []byte) func(io.Writer) error {
	return func(w io.Writer) error { _, err := w.Write(text); return err }
}

// awaitVectors is [run.readVectors] within the job's limits.
func (r *run) awaitVectors(file api.File) (*vectors.Set, int, error) {
	r.enter("reading " + filepath.Base(file.Name))
	var mismatches int
	set, err := reading(r, func() (set *vectors.Set, err error) {
		set, mismatches, err = r.readVectors(file)
		return set, err
	})
	if err != nil {
		return nil, 0, err
	}
	return set, mismatches, nil
}
