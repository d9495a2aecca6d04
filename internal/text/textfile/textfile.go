// Package textfile reads the small text files that go with a design, however an editor saved them.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf16"

	"github.com/faultline-eda/faultline/netlist"
)

const maxSize = 1 << 30 // After unpacking.

// Read returns a file's text, unpacked, with no byte-order mark and with "\n" between its lines.
// It takes UTF-16, and leaves other encodings alone. Its error is a [*netlist.Error].
func Read(r io.Reader, name string) (string, error) {
	at := netlist.Position{File: name}
	data, err := unpack(bufio.NewReader(r))
	if err != nil {
		return "", netlist.Errorf(at, "cannot read the file: %v", err).WithHint("it may be damaged or cut short")
	}
	if len(data) > maxSize {
		return "", netlist.Limitf(at, "the file is past the limit of 1 GiB of text").WithHint("split it")
	}
	text := decode(data)
	if strings.IndexByte(text, 0) >= 0 {
		return "", netlist.Errorf(at, "this is a binary file, not text").WithHint("save a spreadsheet as CSV, and other files as plain text")
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a") // DOS ends a file with Ctrl-Z.
	if strings.IndexByte(text, '\r') >= 0 {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

func unpack(in *bufio.Reader) ([]byte, error) {
	var r io.Reader = in
	if head, _ := in.Peek(2); string(head) == "\x1f\x8b" {
		z, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		r = z
	}
	return io.ReadAll(io.LimitReader(r, maxSize+1))
}

func decode(data []byte) string {
	var order binary.ByteOrder = binary.LittleEndian
	if bytes.HasPrefix(data, []byte("\xfe\xff")) {
		order = binary.BigEndian
	} else if !bytes.HasPrefix(data, []byte("\xff\xfe")) {
		return string(data)
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}

// Quote gives a diagnostic about text the line that it points at, or a window of a long one, and returns it.
func Quote(e *netlist.Error, text string) *netlist.Error {
	if e.Line == 0 {
		return e
	}
	for range e.Line - 1 {
		_, text, _ = strings.Cut(text, "\n")
	}
	line, _, _ := strings.Cut(text, "\n")
	const reach = 80
	caret := min(max(e.Column-1, 0), len(line))
	before, after := line[:caret], line[caret:]
	if len(before) > reach {
		before = "..." + strings.ToValidUTF8(before[len(before)-reach:], "")
	}
	if len(after) > reach {
		after = strings.ToValidUTF8(after[:reach], "") + "..."
	}
	e.Source, e.Caret = before+after, len(before)
	return e
}
