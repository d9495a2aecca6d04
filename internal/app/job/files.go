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

// needVectors is [run.readVectors] for a job that has no result without them.
func (r *run) needVectors(file api.File) (*vectors.Set, int, error) {
	r.enter("reading " + filepath.Base(file.Name))
	set, mismatches, err := r.readVectors(file)
	return set, mismatches, r.cutShort(err, "a whole set of vectors", "raise --timeout")
}
