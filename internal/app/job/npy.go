package job

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
)

// writeNPY writes a vector of 32-bit integers in NumPy's format, version 1.0.
func writeNPY(w io.Writer, values []int32) error {
	const magic, lengthBytes, alignment = "\x93NUMPY\x01\x00", 2, 64
	header := fmt.Sprintf("{'descr': '<i4', 'fortran_order': False, 'shape': (%d,), }", len(values))
	header += strings.Repeat(" ", alignment-1-(len(magic)+lengthBytes+len(header))%alignment) + "\n"
	buffer := append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)
	for chunk := range slices.Chunk(values, 1<<14) {
		for _, v := range chunk {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(v))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
		buffer = buffer[:0]
	}
	return nil
}

// checkNPYFolder fails early if the spectra cannot be written, and warns of others there: nothing tells an earlier run's from the user's own.
func (r *run) checkNPYFolder(folder string, stems []string) error {
	own := map[string]bool{}
	for _, stem := range stems {
		own[stem+".npy"] = true
	}
	entries, _ := os.ReadDir(folder) // It need not exist.
	other := slices.IndexFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == ".npy" && !own[e.Name()] })
	if other >= 0 {
		r.header.Warnings = append(r.header.Warnings, usagef("%s holds .npy files that are not of this run, such as %s; they are left as they are", folder, entries[other].Name()))
	}
	if len(stems) == 0 {
		return nil
	}
	return r.files.Check(filepath.Join(folder, stems[0]+".npy"))
}

// windowsDevice matches the names that Windows takes for a device, whatever extension follows.
var windowsDevice = regexp.MustCompile(`^(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$)`)

// fileNames returns a safe name, without an extension, for each of the user's names. Odd bytes, and the first
// of a device's name, are written as in a URL. No two clash, even on a file system that ignores case.
func fileNames(outputs []string) []string {
	const maxBytes = 200
	files, taken := make([]string, len(outputs)), names.Set{}
	for i, name := range outputs {
		safe := names.Escape(name, func(at int) bool {
			c := name[at]
			letter := c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '_'
			if at == 0 {
				return !letter || windowsDevice.MatchString(name)
			}
			return !letter && strings.IndexByte(".-[]", c) < 0
		})
		files[i] = safe[:min(len(safe), maxBytes)]
		if free := taken.Take(strings.ToLower(files[i])); !free {
			files[i] += fmt.Sprintf("~%d", i) // No other has a '~'.
		}
	}
	return files
}
