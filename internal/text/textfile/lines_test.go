package textfile

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

func TestLinesAreThoseOfPlain(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	pieces := []string{"\n", "\r", "\r\n", "\r\r\n", "01", " ", strings.Repeat("x", 300)}
	for try := range 300 {
		var text strings.Builder
		text.WriteString([]string{"", "\ufeff"}[try%2])
		for range max(r.IntN(200), try/299*30_000) { // The last is longer than the head.
			text.WriteString(pieces[r.IntN(len(pieces))])
		}
		text.WriteString([]string{"", "\x1a", "\ufffd"}[try%3])
		want, err := Plain(Source{Data: []byte(text.String())})
		lines := NewLines(iotest.HalfReader(strings.NewReader(text.String())), "")
		var got []string
		for line, ok := lines.Next(); ok; line, ok = lines.Next() {
			got = append(got, line)
		}
		if err != nil || lines.Err() != nil || strings.TrimRight(strings.Join(got, "\n"), "\n") != strings.TrimRight(want, "\n") {
			t.Fatalf("try %d: the lines differ: %v, %v", try, err, lines.Err())
		}
	}
}

func TestLinesFailPastTheHead(t *testing.T) {
	lines := NewLines(strings.NewReader(strings.Repeat("0101\n", 300_000)+"0\x00\n"), "late")
	for _, ok := lines.Next(); ok; {
		_, ok = lines.Next()
	}
	if err := lines.Err(); err == nil || !strings.Contains(err.Error(), "binary") {
		t.Errorf("got %v", err)
	}
}
