package audit

import (
	"encoding/json"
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
	Revision int      `json:"revision"`
	Key      string   `json:"key"`
	Release  string   `json:"release"`
	Limits   Limits   `json:"limits"`
	Sources  []string `json:"sources"` // Where the files were, to follow them when they move.
	Row      Row      `json:"row"`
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

func (s store) path(t task) string { return filepath.Join(s.folder, t.key+".json") }

// load returns nil if the design must be worked out. That goes for a damaged record too. A row that is
// not current is from before a correction, which may or may not change it.
func (s store) load(t task, limits Limits) (row *Row, current bool, err error) {
	if s.folder == "" || t.opaque {
		return nil, false, nil
	}
	var r record
	err = readJSON(s.path(t), &r)
	if r.Format > storeFormat {
		return nil, false, netlist.Errorf(netlist.Position{File: s.path(t)}, "this was stored in format %d by a later faultline", r.Format).
			WithHint("use that release, another -o folder, or --fresh")
	}
	if err == nil && r.Format > 0 && r.Key == t.key && len(r.Sources) == len(t.sources) && r.Row.sound() && s.stillHolds(&r, limits) &&
		(r.Revision >= revision || r.Row.Status == page.OK) {
		r.relocate(t)
		r.Row.Reused = true
		if r.Row.Counted && r.Row.LeftOut == nil {
			r.Row.LeftOut = map[string]int{} // An earlier revision's row is reused only if it leaves nothing out.
		}
		return &r.Row, r.Revision >= revision, nil
	}
	return nil, false, nil
}

// stillHolds reports whether another try would be in vain. Proofs last, but more room or another
// release may get further with the rest.
func (s store) stillHolds(r *record, limits Limits) bool {
	switch r.Row.Status {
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
	if s.folder == "" || t.opaque {
		return nil
	}
	r := record{Format: storeFormat, Revision: revision, Key: t.key, Release: s.release, Limits: limits, Row: row}
	for _, file := range t.sources {
		r.Sources = append(r.Sources, shown(file))
	}
	var batch safefile.Batch
	defer batch.Discard()
	if err := batch.Add(s.path(t), func(w io.Writer) error { return json.NewEncoder(w).Encode(r) }); err != nil {
		return err
	}
	return batch.Commit()
}

func readJSON(path string, into any) error {
	file, err := openRegular(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return json.NewDecoder(file).Decode(into)
}
