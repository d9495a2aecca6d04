package safefile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/faultline-eda/faultline/internal/text/safefile"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func wantTree(t *testing.T, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); path != "." {
			got[filepath.ToSlash(path)] = string(content)
		}
		return err
	})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the folder holds %q (%v), want %q", got, err, want)
	}
}

func inFolderWithOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("old", []byte("before"), 0o600), os.Symlink("old", "link")); err != nil {
		t.Fatal(err)
	}
}

func TestFilesAppearTogether(t *testing.T) {
	inFolderWithOldFile(t)
	var b safefile.Batch
	if err := errors.Join(b.Add("link", text("after")), b.Add("a/b/new", text("new")), b.Add(os.DevNull, text("gone")), b.Commit()); err != nil {
		t.Fatal(err)
	}
	b.Discard()
	wantTree(t, map[string]string{"old": "after", "link": "after", "a": "", "a/b": "", "a/b/new": "new"})
	if info, _ := os.Stat("old"); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestFailureLeavesNoTrace(t *testing.T) {
	inFolderWithOldFile(t)
	var b safefile.Batch
	broken := errors.New("broken")
	if err := errors.Join(b.Add("old", text("after")), b.Add("a/b/new", func(io.Writer) error { return broken })); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	b.Discard()
	wantTree(t, map[string]string{"old": "before", "link": "before"})
}

func TestRefusals(t *testing.T) {
	inFolderWithOldFile(t)
	b := safefile.Batch{Inputs: []string{"old"}}
	for _, path := range []string{"old", "./old", "link", ".", "old/below", "missing/../old"} {
		if b.Add(path, text("after")) == nil && b.Commit() == nil {
			t.Errorf("%s was accepted", path)
		}
	}
	b.Discard()
	wantTree(t, map[string]string{"old": "before", "link": "before"})
}
