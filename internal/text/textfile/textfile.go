// Package textfile reads netlists and the files that go with them, however they were packed or saved,
// and quotes their lines in diagnostics.
package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// Source is a file. Its content is Data, or else that of Reader, or else on disk under its name.
type Source struct {
	Name   string
	Data   []byte
	Reader io.Reader
}

// Netlist returns the text of a netlist or a library. Lines end in "\n" or "\r\n", which saves a copy of a large file.
func Netlist(s Source) (string, *netlist.Error) {
	text, err := s.decode()
	if err != nil {
		return "", s.failure(err, "a netlist", "netlists and libraries are read as text, which may be packed with gzip", "split the design into several files")
	}
	// Text that is pasted from a page has no-break spaces. Two plain ones keep the columns.
	return strings.ReplaceAll(text, "\u00a0", "  "), nil
}

// Plain returns the text of any other file, with "\n" between its lines. Its error is a [*netlist.Error].
func Plain(s Source) (string, error) {
	text, err := s.decode()
	if err != nil {
		return "", s.plainFailure(err)
	}
	return strings.ReplaceAll(text, "\r\n", "\n"), nil
}

// Read is [Plain] for a file that is open.
func Read(r io.Reader, name string) (string, error) { return Plain(Source{Name: name, Reader: r}) }

// Open returns the bytes of a file as they are stored, and their number, or 0 if that is unknown. Its error is a [*netlist.Error].
func Open(s Source) (io.ReadCloser, int64, error) {
	file, size, err := s.open()
	if err != nil {
		return nil, 0, s.plainFailure(err)
	}
	return file, size, nil
}

func (s Source) open() (io.ReadCloser, int64, error) {
	switch {
	case s.Data != nil:
		return io.NopCloser(bytes.NewReader(s.Data)), int64(len(s.Data)), nil
	case s.Reader != nil:
		return io.NopCloser(s.Reader), 0, nil
	}
	file, err := os.Open(s.Name)
	if err != nil {
		return nil, 0, err
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file, info.Size(), nil
	}
	return file, 0, nil
}

func (s Source) decode() (string, error) {
	file, size, err := s.open()
	if err != nil {
		return "", err
	}
	defer file.Close()
	return decode(file, size)
}

func (s Source) plainFailure(err error) *netlist.Error {
	return s.failure(err, "text", "save a spreadsheet as CSV, and other files as plain text", "split it")
}

func (s Source) failure(err error, expected, binaryHint, sizeHint string) *netlist.Error {
	at := netlist.Position{File: s.Name}
	switch inPath, isPath := errors.AsType[*fs.PathError](err); {
	case errors.Is(err, errTooLarge):
		return netlist.Limitf(at, "the file is past the limit of 2 GiB of text, or 512 MiB packed").WithHint("%s", sizeHint)
	case errors.Is(err, errBinary):
		return netlist.Errorf(at, "this is a binary file, not %s", expected).WithHint("%s", binaryHint)
	case isPath:
		return netlist.Errorf(at, "cannot read the file: %v", inPath.Err).WithHint("check its name and its permissions")
	}
	return netlist.Errorf(at, "cannot read the file: %v", err).WithHint("it may be damaged or cut short")
}
