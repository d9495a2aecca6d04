// Package safefile writes a set of files whole or not at all, and never over an input.
package safefile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/netlist"
)

// Batch is some files that appear together, at [Batch.Commit]. Call [Batch.Discard] in any case.
type Batch struct {
	Inputs []string // Paths that must not be replaced.
	// Progress is told now and then how much of a file is written. It may be nil.
	Progress func(path string, bytes int64)

	staged    []staged
	stale     []string
	folders   []string // Those that it made, outermost first.
	discarded bool
}

type staged struct{ temporary, path, target string }

// open holds the batches with something on disk, and guards their lists.
var open = struct {
	sync.Mutex
	batches map[*Batch]bool
}{batches: map[*Batch]bool{}}

// Check fails if path is an input or a folder or cannot be written, so that a long job can fail before it starts. It may be empty.
func (b *Batch) Check(path string) error {
	if path == "" {
		return nil
	}
	if err := b.checkTarget(path); err != nil {
		return err
	}
	return failure(path, probe(path))
}

func (b *Batch) checkTarget(path string) error {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1]) {
		return netlist.Errorf(netlist.Position{File: path}, "this is a folder").WithHint("give -o the name of a file")
	}
	if b.isInput(path) {
		return netlist.Errorf(netlist.Position{File: path}, "writing this would replace an input").WithHint("give -o another path")
	}
	return nil
}

func (b *Batch) isInput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && slices.ContainsFunc(b.Inputs, func(input string) bool {
		other, err := os.Stat(input)
		return err == nil && os.SameFile(info, other)
	})
}

// probe makes and removes a file in the nearest folder of a path that exists. Modes alone would not tell of a read-only disk.
func probe(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	open.Lock() // So that Abandon leaves no probe behind.
	defer open.Unlock()
	for folder := filepath.Dir(targetOf(path)); ; folder = filepath.Dir(folder) {
		file, err := createTemporary(folder)
		if err == nil {
			return cmp.Or(file.Close(), os.Remove(file.Name()))
		}
		if _, missing := os.Stat(folder); missing == nil || folder == filepath.Dir(folder) {
			return err
		}
	}
}

func targetOf(path string) string {
	resolved, _ := filepath.EvalSymlinks(path)
	return cmp.Or(resolved, path)
}

func createTemporary(folder string) (*os.File, error) {
	return os.OpenFile(filepath.Join(folder, fmt.Sprintf(".faultline-%016x.tmp", rand.Uint64())), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Add writes a file under a temporary name, and makes its folder if need be. A device or a pipe is written at once.
func (b *Batch) Add(path string, write func(io.Writer) error) error {
	if err := b.checkTarget(path); err != nil {
		return err
	}
	err := b.write(path, write)
	if b.isDiscarded() {
		return nil
	}
	return failure(path, err)
}

func (b *Batch) isDiscarded() bool {
	open.Lock()
	defer open.Unlock()
	return b.discarded
}

func (b *Batch) write(path string, write func(io.Writer) error) error {
	file, err := b.create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(&output{batch: b, path: path, file: file}, 1<<16)
	return cmp.Or(write(buffered), buffered.Flush(), file.Close())
}

// output counts what is written, and refuses more once its batch is discarded.
type output struct {
	batch *Batch
	path  string
	file  *os.File
	bytes int64
}

func (o *output) Write(text []byte) (int, error) {
	if o.batch.isDiscarded() {
		return 0, fs.ErrClosed
	}
	if o.batch.Progress != nil {
		o.batch.Progress(o.path, o.bytes)
	}
	o.bytes += int64(len(text))
	return o.file.Write(text)
}

// Supersede has [Batch.Commit] remove a file that would no longer go with the others, unless it is an input or the batch is empty.
func (b *Batch) Supersede(path string) { b.stale = append(b.stale, path) }

func (b *Batch) create(path string) (*os.File, error) {
	target := targetOf(path)
	info, err := os.Stat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	open.Lock()
	defer open.Unlock()
	if b.discarded {
		return nil, fs.ErrClosed
	}
	open.batches[b] = true
	if err := b.makeFolder(filepath.Dir(target)); err != nil {
		return nil, err
	}
	file, err := createTemporary(filepath.Dir(target))
	if err != nil {
		return nil, err
	}
	b.staged = append(b.staged, staged{file.Name(), path, target})
	if exists {
		_ = file.Chmod(info.Mode().Perm()) // Some file systems have no modes.
	}
	return file, nil
}

func (b *Batch) makeFolder(folder string) error {
	if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) || folder == filepath.Dir(folder) {
		return err
	}
	if err := b.makeFolder(filepath.Dir(folder)); err != nil {
		return err
	}
	err := os.Mkdir(folder, 0o777)
	if err == nil {
		b.folders = append(b.folders, folder)
	} else if errors.Is(err, fs.ErrExist) { // Another process was quicker.
		return nil
	}
	return err
}

// Commit gives the files their names.
func (b *Batch) Commit() error {
	open.Lock()
	defer open.Unlock()
	if b.discarded {
		return fs.ErrClosed
	}
	for _, path := range b.stale {
		if len(b.staged) == 0 || b.isInput(path) || slices.ContainsFunc(b.staged, func(s staged) bool { return s.path == path }) {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return failure(path, err)
		}
	}
	for ; len(b.staged) > 0; b.staged = b.staged[1:] {
		if err := os.Rename(b.staged[0].temporary, b.staged[0].target); err != nil {
			return failure(b.staged[0].path, err)
		}
	}
	b.folders = nil
	return nil
}

// Discard removes whatever was not committed, and ends the batch. What is added from then on, even by a call under way, is dropped.
func (b *Batch) Discard() {
	open.Lock()
	defer open.Unlock()
	b.discard()
}

func (b *Batch) discard() {
	for _, s := range b.staged {
		_ = os.Remove(s.temporary)
	}
	for _, folder := range slices.Backward(b.folders) {
		_ = os.Remove(folder)
	}
	b.staged, b.folders, b.discarded = nil, nil, true
	delete(open.batches, b)
}

// Abandon discards every batch and blocks all further writing, for a process that is about to exit.
func Abandon() {
	open.Lock()
	for b := range open.batches {
		b.discard()
	}
}

// failure words an error of the file system for the path that the user gave, and passes others on.
func failure(path string, err error) error {
	var onPath *fs.PathError
	var onLink *os.LinkError
	switch {
	case errors.As(err, &onPath):
		err = onPath.Err
	case errors.As(err, &onLink):
		err = onLink.Err
	default:
		return err
	}
	return netlist.Errorf(netlist.Position{File: path}, "cannot write: %v", err)
}
