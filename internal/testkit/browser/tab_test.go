package browser

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is a tab of headless Chromium that shows local files.
type tab struct {
	t   *testing.T
	ctx context.Context

	mutex    sync.Mutex
	requests []string // Every URL that pages have asked for.
	problems []string // Script errors, and whatever a page's policy blocked.
}

func chromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser"} {
		path, err := exec.LookPath(name)
		if err == nil {
			return path
		}
	}
	missing(t, "chromium")
	return ""
}

// newTab starts Chromium, which resolves no host name, for the length of a test.
func newTab(t *testing.T) *tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromium(t)), chromedp.DisableGPU, chromedp.WindowSize(1200, 1400),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // It will not start as root otherwise.
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, abort := context.WithCancelCause(context.Background())
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	b := &tab{t: t}
	b.ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	check(t, chromedp.Listen(b.ctx, func(event any) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != "data:," {
				b.requests = append(b.requests, e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			b.problems = append(b.problems, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
		case *log.EventEntryAdded:
			b.problems = append(b.problems, e.Entry.Text)
		case *page.EventJavascriptDialogOpening:
			abort(errors.New("the page opened a dialog: " + e.Message)) // It would block the tab for ever.
		}
	}))
	return b
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, 2*time.Minute)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	check(b.t, cmp.Or(context.Cause(ctx), err))
	return result
}

// open shows a file, and returns how long it took to load and be drawn.
func (b *tab) open(path string) time.Duration {
	b.t.Helper()
	run(b, chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String()))
	took, err := time.ParseDuration(b.eval("new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))") + "ms")
	check(b.t, err)
	return took
}

// eval returns the value of a JavaScript expression, as text.
func (b *tab) eval(expression string) string {
	b.t.Helper()
	return run(b, chromedp.Evaluate[string]("Promise.resolve("+expression+").then(String)", chromedp.EvalAwaitPromise))
}

// screenshot saves a picture of the tab in the folder that FAULTLINE_SCREENSHOTS names, if it names one.
func (b *tab) screenshot(name string) {
	b.t.Helper()
	if folder := os.Getenv("FAULTLINE_SCREENSHOTS"); folder != "" {
		check(b.t, os.WriteFile(filepath.Join(folder, name+".png"), run(b, chromedp.CaptureScreenshot()), 0o666))
	}
}

// wantQuiet checks that the tab has loaded nothing but some files, and met no error.
func (b *tab) wantQuiet(files int) {
	b.t.Helper()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.requests) != files || len(b.problems) > 0 {
		b.t.Errorf("it asked for %q, and met %q", b.requests, b.problems)
	}
}
