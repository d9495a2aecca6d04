package audit

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/text/safefile"
	"github.com/faultline-eda/faultline/netlist"
)

// storeFormat rises only if an older release would misread a record. Every earlier format must stay readable.
const storeFormat = 1

// revision rises when a release corrects what a row says. See [audit.unaffected] for the rows before it.
const revision = 1

// store keeps finished designs, one file for each key. A file gets its name only once it is whole,
// so there is no index to damage and no lock to leave behind.
type store struct {
	folder  string // If empty, nothing is kept.
	release string // Of this binary.
}

type record struct {
	Format   int      `json:"format"`
	Revision int      `json:"revision,omitempty"`
	Key      string   `json:"key"`
	Release  string   `json:"release"`
	Limits   Limits   `json:"limits"`
	Sources  []string `json:"sources"` // Where the files were, to follow them when they move.
	Row      Row      `json:"row,omitzero"`

	Trial *page.Trial `json:"trial,omitempty"` // In a file of its own, in place of Row.
}

// prepare makes the folder, and clears away what killed runs were writing.
func (s store) prepare() error {
	const abandonedAfter = 10 * time.Minute // A younger one may belong to a run beside this one.
	if s.folder == "" {
		return nil
	}
	if err := os.MkdirAll(s.folder, 0o777); err != nil {
		return fileError(s.folder, "make the folder", err)
	}
	for _, folder := range []string{s.folder, filepath.Dir(s.folder)} {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if temporary, _ := filepath.Match(".faultline-*.tmp", entry.Name()); !temporary {
				continue
			}
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
				_ = os.Remove(filepath.Join(folder, entry.Name()))
			}
		}
	}
	return nil
}

// path names the file of a design's row or, given a trial's name, of that.
func (s store) path(t task, trial string) string {
	return filepath.Join(s.folder, strings.TrimSuffix(t.key+"."+trial, ".")+".json")
}

// load returns nil if the design must be worked out. A row that is not current is from before a
// correction, which may or may not change it.
func (s store) load(t task, limits Limits) (row *Row, current bool, err error) {
	r, err := s.read(t, "")
	if r == nil || !r.Row.sound() || !s.stillHolds(r, r.Row.Status, limits) || r.Revision < revision && r.Row.Status != page.OK {
		return nil, false, err
	}
	r.relocate(t)
	r.Row.Reused = true
	if r.Row.Counted && r.Row.LeftOut == nil {
		r.Row.LeftOut = map[string]int{} // An earlier revision's row is reused only if it leaves nothing out.
	}
	return &r.Row, r.Revision >= revision, nil
}

// loadTrial returns nil if the trial must be run.
func (s store) loadTrial(t task, name string, limits Limits) (*page.Trial, error) {
	r, err := s.read(t, name)
	if r == nil || r.Trial == nil || !soundTrial(name, r.Trial) || !s.stillHolds(r, r.Trial.Status, limits) {
		return nil, err
	}
	return r.Trial, nil
}

// read returns nil for a record that is missing or damaged.
func (s store) read(t task, trial string) (*record, error) {
	if s.folder == "" || t.opaque {
		return nil, nil
	}
	path, r := s.path(t, trial), new(record)
	text, err := readJSON(path, r)
	if r.Format > storeFormat {
		return nil, netlist.Errorf(netlist.Position{File: path}, "this was stored in format %d by a later faultline", r.Format).
			WithHint("use that release, another -o folder, or --fresh")
	}
	whole := err == nil && r.Format > 0 && r.Key == t.key && len(r.Sources) == len(t.sources) && intact(text, r)
	if !whole {
		return nil, nil
	}
	return r, nil
}

// sealed puts a last field into a JSON object: the SHA-256 of the text before it.
func sealed(open []byte) []byte {
	return fmt.Appendf(slices.Clip(open), `%s"%x"}`, sealKey, sha256.Sum256(open))
}

const sealKey = `,"sha256":`

// intact checks the text of a record. Earlier releases wrote no checksum, so theirs can only be checked for lost fields.
func intact(text []byte, r *record) bool {
	at := bytes.LastIndex(text, []byte(sealKey))
	if at < 0 {
		return r.Trial == nil && spellsOut(text, r)
	}
	return bytes.Equal(bytes.TrimSpace(text), sealed(text[:at]))
}

// stillHolds reports whether another try would be in vain. Proofs last, but more room or another
// release may get further with the rest.
func (s store) stillHolds(r *record, status page.Status, limits Limits) bool {
	switch status {
	case page.OK:
		return true
	case page.Limit:
		return r.Release == s.release && limits.within(r.Limits)
	}
	return r.Release == s.release
}

// relocate makes a record speak of the files where they are now.
func (r *record) relocate(t task) {
	now := func(file string) string {
		if i := slices.Index(r.Sources, file); i >= 0 {
			return shown(t.sources[i])
		}
		return file
	}
	d := &r.Row.Design
	d.Path = shown(t.path)
	for i := range d.Lines {
		d.Lines[i].File = now(d.Lines[i].File)
	}
	for _, w := range d.Warnings {
		w.File = now(w.File)
	}
	for _, file := range r.Sources {
		if rest, ok := strings.CutPrefix(d.Error, file+":"); ok {
			d.Error = now(file) + ":" + rest
			break
		}
	}
}

func (s store) save(t task, limits Limits, row Row) error {
	return s.write(t, "", record{Limits: limits, Row: row})
}

func (s store) saveTrial(t task, name string, limits Limits, trial *page.Trial) error {
	return s.write(t, name, record{Limits: limits, Trial: trial})
}

func (s store) write(t task, trial string, r record) error {
	if s.folder == "" || t.opaque {
		return nil
	}
	r.Format, r.Revision, r.Key, r.Release = storeFormat, revision, t.key, s.release
	for _, file := range t.sources {
		r.Sources = append(r.Sources, shown(file))
	}
	var batch safefile.Batch
	defer batch.Discard()
	err := batch.Add(s.path(t, trial), func(w io.Writer) error {
		text, err := json.Marshal(r)
		if err == nil {
			_, err = fmt.Fprintf(w, "%s\n", sealed(text[:len(text)-1]))
		}
		return err
	})
	if err != nil {
		return err
	}
	return batch.Commit()
}

// readJSON decodes a file, and returns its text too.
func readJSON(path string, into any) ([]byte, error) {
	file, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	return text, json.Unmarshal(text, into)
}
