package read

import (
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
)

// texts holds the content of each file that has been read, for quoting.
type texts map[string]string

func (t texts) read(source Source) (string, *netlist.Error) {
	text, err := textfile.Netlist(textfile.Source(source))
	if err == nil {
		t[source.Name] = text
	}
	return text, err
}

func (t texts) quote(diagnostics ...*netlist.Error) { textfile.QuoteAll(diagnostics, t) }
