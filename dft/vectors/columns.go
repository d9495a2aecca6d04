package vectors

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// columns matches the names in a header with a design's inputs or outputs.
type columns struct {
	names  []string
	exact  map[string][]int // A design may list an output twice.
	folded map[string][]int
	taken  []bool
}

func newColumns(names []string) *columns {
	c := &columns{names: names, exact: map[string][]int{}, folded: map[string][]int{}, taken: make([]bool, len(names))}
	for i, name := range names {
		c.exact[name] = append(c.exact[name], i)
		c.folded[strings.ToLower(name)] = append(c.folded[strings.ToLower(name)], i)
	}
	return c
}

// find returns the signals with a name as we write it, as it stands, or as Verilog or a spreadsheet escapes it.
func (c *columns) find(name string) []int {
	if decoded, err := url.PathUnescape(name); err == nil && c.exact[decoded] != nil {
		return c.exact[decoded]
	}
	if c.exact[name] == nil && strings.IndexAny(name, `\'`) == 0 {
		name = name[1:]
	}
	return c.exact[name]
}

// findFolded returns the signal that has a name in another case, if only one has.
func (c *columns) findFolded(name string) []int {
	if signals := c.folded[strings.ToLower(name)]; len(signals) == 1 {
		return signals
	}
	return nil
}

var busRange = regexp.MustCompile(`^(.+?) ?\[(\d{1,9})(?::|\.\.)(\d{1,9})\]$`)

// findBus returns the signals of a name such as a[3:0], from the left, or nil unless all exist.
func (c *columns) findBus(name string) (signals []int) {
	parts := busRange.FindStringSubmatch(name)
	if parts == nil {
		return nil
	}
	left, _ := strconv.Atoi(parts[2])
	right, _ := strconv.Atoi(parts[3])
	for index := left; ; index += cmp.Compare(right, left) {
		bit := parts[1] + "[" + strconv.Itoa(index) + "]"
		found := c.find(bit)
		if found == nil {
			found = c.findFolded(bit)
		}
		if found == nil {
			return nil
		}
		signals = append(signals, found[0])
		if index == right {
			return signals
		}
	}
}

// takeBus gives signals one column, and reports whether none of them had one.
func (c *columns) takeBus(signals []int) bool {
	if signals == nil || slices.ContainsFunc(signals, func(signal int) bool { return c.taken[signal] }) {
		return false
	}
	for _, signal := range signals {
		c.taken[signal] = true
	}
	return true
}

// take returns the first of signals that has no column yet, or -1.
func (c *columns) take(signals []int) int {
	for _, signal := range signals {
		if !c.taken[signal] {
			c.taken[signal] = true
			return signal
		}
	}
	return -1
}

// takeAll gives each signal the column of its own index.
func (c *columns) takeAll() []int {
	signals := make([]int, len(c.names))
	for i := range signals {
		signals[i], c.taken[i] = i, true
	}
	return signals
}

// missing returns the names of the needed signals that have no column. Nil needs all.
func (c *columns) missing(needed []bool) []string {
	var names []string
	for i, name := range c.names {
		if !c.taken[i] && (needed == nil || needed[i]) {
			names = append(names, name)
		}
	}
	return names
}

// listed quotes the first few names.
func listed(names []string) string {
	const most = 5
	text := strings.Join(spellAll(names[:min(len(names), most)], quoted), ", ")
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}

func quoted(text string) string { return fmt.Sprintf("%.60q", text) }
