package audit

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// maxShards is the most tasks that a Slurm array can have.
const maxShards = 4_000_001

// Shard is one of the parts into which an audit is split. It is a flag value.
type Shard struct {
	Index int `json:"index"` // From 0.
	Count int `json:"count"`
}

// Type names the value in help.
func (*Shard) Type() string { return "I/N" }

func (s *Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Set reads "I/N".
func (s *Shard) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	*s = Shard{index, count}
	if indexErr != nil || countErr != nil || !s.valid() {
		return errors.New("give I/N with I from 0 to N-1, such as 0/4")
	}
	return nil
}

func (s *Shard) valid() bool { return s.Index >= 0 && s.Index < s.Count && s.Count <= maxShards }

// holds depends on the path alone, so a design stays with its shard's store as others come and go.
func (s *Shard) holds(path string) bool {
	sum := sha256.Sum256([]byte(filepath.ToSlash(path)))
	return binary.BigEndian.Uint64(sum[:])%uint64(s.Count) == uint64(s.Index)
}
