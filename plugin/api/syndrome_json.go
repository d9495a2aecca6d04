package api

import (
	"bufio"
	"bytes"
	"strconv"
)

// stream writes the same bytes as the general encoder, but a fault at a time and without reflection:
// on a small circuit, that encoder takes longer than the proofs, and on a large one it doubles the memory.
func (r *SyndromeResult) stream(w *bufio.Writer) error {
	const emptyEnd = "]\n}\n"
	var head bytes.Buffer
	rest := *r
	rest.Faults = []SyndromeFault{}
	if err := encode(&layout{w: &head}, &rest); err != nil {
		return err
	}
	line := bytes.TrimSuffix(head.Bytes(), []byte(emptyEnd))
	var alike [4]string // Neighbours mostly share these fields, so their text is kept.
	var middle []byte
	for i := range r.Faults {
		f := &r.Faults[i]
		if fields := [4]string{f.Verdict, f.Method, f.Output, f.File}; i == 0 || fields != alike {
			alike, middle = fields, appendField(appendField(middle[:0], `,"verdict":`, f.Verdict), `,"method":`, f.Method)
			if f.Output != "" {
				middle = appendField(middle, `,"output":`, f.Output)
			}
			middle = append(appendField(middle, `,"file":`, f.File), `,"line":`...)
		}
		line = appendField(appendField(line, "\n    {\"fault\":", f.Fault), `,"net":`, f.Net)
		if f.Pin != nil {
			line = strconv.AppendInt(append(line, `,"pin":`...), int64(*f.Pin), 10)
		}
		line = append(f.appendTo(strconv.AppendInt(append(line, middle...), int64(f.Line), 10)), '}')
		if _, err := w.Write(line); err != nil {
			return err
		}
		line = append(line[:0], ',')
	}
	_, err := w.WriteString("\n  " + emptyEnd)
	return err
}

func appendField(line []byte, key, value string) []byte {
	line = append(line, key...)
	for i := range len(value) {
		if c := value[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			var quoted bytes.Buffer
			_ = encode(&quoted, value) // A string always encodes.
			return append(line, bytes.TrimSpace(quoted.Bytes())...)
		}
	}
	return append(append(append(line, '"'), value...), '"')
}

func (p *Place) appendTo(line []byte) []byte {
	for _, field := range [...][2]string{{`,"instance":`, p.Instance}, {`,"cell":`, p.Cell}, {`,"cell_pin":`, p.CellPin}} {
		if field[1] != "" {
			line = appendField(line, field[0], field[1])
		}
	}
	return line
}
