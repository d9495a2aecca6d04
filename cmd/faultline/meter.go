package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/faultline-eda/faultline/plugin/api"
)

// meter shows the progress of a long job: as a bar on a terminal, and as an occasional line in a log.
type meter struct {
	out      io.Writer
	terminal bool
	started  time.Time

	mutex   sync.Mutex
	timer   *time.Timer
	latest  api.Progress
	drawn   bool
	stopped bool
}

const (
	barDelay  = time.Second
	barPeriod = 200 * time.Millisecond
	logPeriod = 15 * time.Second
	barWidth  = 24
	clearLine = "\r\x1b[K"
)

func newMeter(out io.Writer) *meter {
	file, ok := out.(*os.File)
	m := &meter{out: out, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb", started: time.Now()}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.terminal {
		m.timer = time.AfterFunc(barDelay, m.draw)
	} else {
		m.timer = time.AfterFunc(logPeriod, m.draw)
	}
	return m
}

func (m *meter) update(p api.Progress) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.latest = p
}

func (m *meter) draw() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.stopped {
		return
	}
	p, status, filled := m.latest, "working", 0
	if p.Total > 0 {
		status, filled = fmt.Sprintf("%s: %d of %d", p.Stage, p.Done, p.Total), barWidth*min(p.Done, p.Total)/p.Total
	}
	status += fmt.Sprintf(" (%v)", time.Since(m.started).Truncate(time.Second))
	if m.drawn = m.terminal; m.terminal {
		_, _ = fmt.Fprintf(m.out, "%s[%-*s] %s", clearLine, barWidth, strings.Repeat("=", filled), status)
		m.timer.Reset(barPeriod)
	} else {
		_, _ = fmt.Fprintln(m.out, "faultline:", status)
		m.timer.Reset(logPeriod)
	}
}

func (m *meter) stop() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.stopped = true
	m.timer.Stop()
	if m.drawn {
		_, _ = fmt.Fprint(m.out, clearLine)
	}
}
