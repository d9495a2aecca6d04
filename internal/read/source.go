package read

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf16"

	"github.com/faultline-eda/faultline/netlist"
)

const (
	maxFileSize = 1<<31 - 1 // After unpacking. Lines and columns then fit in 32 bits.
	maxPacked   = 1 << 29   // What is kept of a gzip file while its unpacked size is measured.
)

var (
	errTooLarge = errors.New("too large")
	errBinary   = errors.New("binary")
)

// read returns the text of a source, and keeps it for quoting.
func (t texts) read(source Source) (string, *netlist.Error) {
	text, err := content(source)
	at := netlist.Position{File: source.Name}
	switch {
	case err == nil:
		t[source.Name] = text
		return text, nil
	case errors.Is(err, errTooLarge):
		return "", netlist.Limitf(at, "the file is past the limit of 2 GiB of text, or 512 MiB packed").
			WithHint("split the design into several files")
	case errors.Is(err, errBinary):
		return "", netlist.Errorf(at, "this is a binary file, not a netlist").
			WithHint("netlists and libraries are read as text, which may be packed with gzip")
	}
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		return "", netlist.Errorf(at, "cannot read the file: %v", inPath.Err).WithHint("check its name and its permissions")
	}
	return "", netlist.Errorf(at, "cannot read the file: %v", err).WithHint("it may be damaged or cut short")
}

func content(source Source) (string, error) {
	r, size := source.Reader, int64(0)
	switch {
	case source.Data != nil:
		r, size = bytes.NewReader(source.Data), int64(len(source.Data))
	case r == nil:
		file, err := os.Open(source.Name)
		if err != nil {
			return "", err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
		r = file
	}
	in := bufio.NewReader(r)
	head, err := in.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	if string(head) == "\x1f\x8b" {
		if in, size, err = unpack(in); err != nil {
			return "", err
		}
	}
	return decode(in, size)
}

// unpack measures the content before it keeps any, so that a small file cannot fill the memory in vain.
func unpack(r io.Reader) (*bufio.Reader, int64, error) {
	var packed bytes.Buffer
	limited := &io.LimitedReader{R: r, N: maxPacked}
	z, err := gzip.NewReader(io.TeeReader(limited, &packed))
	if err != nil {
		return nil, 0, err
	}
	in := bufio.NewReader(z)
	if _, err := byteOrder(in); err != nil {
		return nil, 0, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(in, maxFileSize+1))
	if size > maxFileSize || limited.N == 0 {
		return nil, 0, errTooLarge
	}
	if err == nil {
		err = z.Reset(&packed)
	}
	in.Reset(z)
	return in, size, err
}

// byteOrder looks at the start of a file. It returns the byte order of UTF-16, nil for other text, or errBinary.
func byteOrder(in *bufio.Reader) (binary.ByteOrder, error) {
	head, err := in.Peek(in.Size())
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return binary.LittleEndian, nil
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return binary.BigEndian, nil
	}
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < ' ' {
			controls++
		}
	}
	if bytes.IndexByte(head, 0) >= 0 || controls > 1+len(head)/32 {
		return nil, errBinary
	}
	return nil, nil
}

// decode returns text with no byte-order mark, whose lines end in "\n" or "\r\n". Its size is 0 if unknown.
func decode(in *bufio.Reader, size int64) (string, error) {
	order, err := byteOrder(in)
	if err != nil {
		return "", err
	}
	if size > maxFileSize {
		return "", errTooLarge
	}
	var all strings.Builder
	all.Grow(int(size))
	if _, err := io.CopyBuffer(&all, io.LimitReader(in, maxFileSize+1), make([]byte, in.Size())); err != nil {
		return "", err
	}
	if all.Len() > maxFileSize {
		return "", errTooLarge
	}
	text := all.String()
	if order != nil {
		units := make([]uint16, len(text)/2)
		for i := range units {
			units[i] = order.Uint16([]byte(text[2*i : 2*i+2]))
		}
		text = string(utf16.Decode(units))
	}
	if strings.IndexByte(text, 0) >= 0 {
		return "", errBinary
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a") // DOS ends a file with Ctrl-Z.
	if strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	// Text that is pasted from a page has no-break spaces. Two plain ones keep the columns.
	return strings.ReplaceAll(text, "\u00a0", "  "), nil
}
