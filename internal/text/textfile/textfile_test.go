package textfile_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
)

func packed(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	if _, err := io.WriteString(z, text); err != nil {
		t.Fatal(err)
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryWayToSaveGivesTheSameText(t *testing.T) {
	for _, saved := range []string{
		"a\né", "a\r\né", "a\ré", "a\r\r\né", "\ufeffa\né\x1a",
		"\xff\xfea\x00\r\x00\n\x00\xe9\x00", "\xfe\xff\x00a\x00\n\x00\xe9", "\xff\xfea\x00\n\x00\xe9\x00\n",
	} {
		for _, content := range []string{saved, packed(t, saved)} {
			text, err := textfile.Read(strings.NewReader(content), "f")
			if text != "a\né" || err != nil {
				t.Errorf("%q gives %q, %v", content, text, err)
			}
		}
	}
}

func TestOnlyNetlistsLoseTheirNoBreakSpaces(t *testing.T) {
	source := textfile.Source{Name: "f", Data: []byte("a\u00a0\xe9\r\n")}
	if text, err := textfile.Netlist(source); text != "a  \xe9\r\n" || err != nil {
		t.Errorf("as a netlist: %q, %v", text, err)
	}
	if text, err := textfile.Plain(source); text != "a\u00a0\xe9\n" || err != nil {
		t.Errorf("as plain text: %q, %v", text, err)
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"\x01\x02\x03":                     "binary file",
		packed(t, "\x00"):                  "binary file",
		strings.Repeat("a", 5000) + "\x00": "binary file",
		packed(t, "some text")[:15]:        "cannot read",
	} {
		_, err := textfile.Read(strings.NewReader(content), "f")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v", content, err)
		}
	}
}

func TestQuoteShowsAWindowOfWholeCharacters(t *testing.T) {
	side := strings.Repeat("€", 100)
	text := "short\r\n" + side + "x" + side
	long := textfile.Quote(netlist.Errorf(netlist.Position{Line: 2, Column: len(side) + 1}, "bad"), text)
	kept := strings.Repeat("€", 26)
	if long.Source != "..."+kept+"x"+kept+"..." || long.Source[long.Caret] != 'x' {
		t.Errorf("the caret is at %d of %q", long.Caret, long.Source)
	}
	short := textfile.Quote(netlist.Errorf(netlist.Position{Line: 1, Column: 99}, "bad"), text)
	if short.Source != "short" || short.Caret != 5 {
		t.Errorf("the caret is at %d of %q", short.Caret, short.Source)
	}
}
