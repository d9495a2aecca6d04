package api

import (
	"bytes"
	"iter"
	"strconv"
)

// syndromeRows gives the same bytes as the general encoder, but without reflection: on a small circuit, that takes longer than the proofs.
func syndromeRows(faults iter.Seq[SyndromeFault]) rows {
	return func(yield func([]byte, error) bool) {
		var alike [4]string // Neighbours mostly share these fields, so their text is kept.
		var line, middle []byte
		for f := range faults {
			if fields := [4]string{f.Verdict, f.Method, f.Output, f.File}; middle == nil || fields != alike {
				alike, middle = fields, appendField(appendField(middle[:0], `,"verdict":`, f.Verdict), `,"method":`, f.Method)
				if f.Output != "" {
					middle = appendField(middle, `,"output":`, f.Output)
				}
				middle = appendField(middle, `,"file":`, f.File)
			}
			line = appendField(appendField(line[:0], `{"fault":`, f.Fault), `,"net":`, f.Net)
			if f.Pin != nil {
				line = appendNumber(line, `,"pin":`, *f.Pin)
			}
			line = append(f.appendTo(appendNumber(append(line, middle...), `,"line":`, f.Line)), '}')
			if !yield(line, nil) {
				return
			}
		}
	}
}

// gradedRows is like [syndromeRows].
func gradedRows(faults iter.Seq[GradedFault]) rows {
	return func(yield func([]byte, error) bool) {
		var line, file []byte
		var lastFile string
		for f := range faults {
			if file == nil || f.File != lastFile {
				lastFile, file = f.File, appendField(file[:0], `,"file":`, f.File)
			}
			line = appendField(appendField(line[:0], `{"fault":`, f.Fault), `,"status":`, f.Status)
			if f.FirstVector != nil {
				line = appendNumber(line, `,"first_vector":`, *f.FirstVector)
			}
			line = f.appendTo(appendNumber(append(line, file...), `,"line":`, f.Line))
			if f.Reason != "" {
				line = appendField(line, `,"reason":`, f.Reason)
			}
			line = append(line, '}')
			if !yield(line, nil) {
				return
			}
		}
	}
}

func appendNumber(line []byte, key string, value int) []byte {
	return strconv.AppendInt(append(line, key...), int64(value), 10)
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
