package count

import (
	"errors"
	"sync/atomic"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
)

// Budget bounds an attempt with BDDs in nodes and steps, not seconds, so that its outcome repeats.
type Budget struct {
	Nodes int
	Steps int64
}

// Budgets are the attempts to make in turn. A step takes some tens of nanoseconds.
var Budgets = [...]Budget{
	{1 << 14, 1 << 17},
	{1 << 17, 1 << 23},
	{1 << 20, 1 << 27},
	{1 << 22, 1 << 30},
}

// DefaultMemory is the budget in bytes when the caller gives none.
const DefaultMemory = 4 << 30

// Memory is a budget in bytes for BDDs, which records whether it ever stopped an attempt.
type Memory struct {
	Bytes int64 // Zero means DefaultMemory.
	spent atomic.Bool
}

// Limit returns the budget in bytes.
func (m *Memory) Limit() int64 {
	if m.Bytes <= 0 {
		return DefaultMemory
	}
	return m.Bytes
}

// Nodes returns the most nodes that a manager may have.
func (m *Memory) Nodes(b Budget) int {
	return int(max(min(int64(b.Nodes), m.Limit()/2/bdd.BytesPerNode), 64))
}

// Managers returns how many managers, each with a clone, fit at once. Fewer threads are used in
// place of smaller managers, so that results do not depend on the number of threads.
func (m *Memory) Managers(b Budget) int {
	return int(max(m.Limit()/2/bdd.BytesPerNode/int64(m.Nodes(b)), 1))
}

// Note records why a manager with budget b gave up.
func (m *Memory) Note(b Budget, why error) {
	if m.Nodes(b) < b.Nodes && errors.Is(why, bdd.ErrNodes) {
		m.Spend()
	}
}

// Spend records that work was left undone for want of memory.
func (m *Memory) Spend() { m.spent.Store(true) }

// Spent reports whether more memory might have given more answers.
func (m *Memory) Spent() bool { return m.spent.Load() }
