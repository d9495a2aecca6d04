package job

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// maxFileBytes stops a device that never ends.
const maxFileBytes = 1<<30 + 1

// withData returns a file with its content, so that it can be read twice even if it is standard input.
func withData(file api.File) (_ api.File, err error) {
	if file.Data != nil {
		return file, nil
	}
	if file.Data, err = readAtMost(file.Name, maxFileBytes); err != nil {
		if onPath, ok := errors.AsType[*fs.PathError](err); ok {
			err = onPath.Err
		}
		return file, netlist.Errorf(netlist.Position{File: file.Name}, "cannot read the file: %v", err).WithHint("check its name and its permissions")
	}
	if file.Name == "-" {
		file.Name = "<stdin>"
	}
	return file, nil
}

func readText(file api.File) (string, error) {
	file, err := withData(file)
	if err != nil {
		return "", err
	}
	return textfile.Read(bytes.NewReader(file.Data), file.Name)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(io.LimitReader(os.Stdin, limit))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}
