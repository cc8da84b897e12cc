package plots_test

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/frontier/frontier/plots"
)

var stopBrowser = func() {}

func TestMain(m *testing.M) {
	m.Run()
	stopBrowser()
}

// startBrowser starts one browser for all the tests. It returns no context if there is none to start.
var startBrowser = sync.OnceValues(func() (context.Context, error) {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // Chromium will not start as root with its sandbox
		allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
		ctx, stop := chromedp.NewContext(allocator)
		stopBrowser = func() { stop(); stopAllocator() }
		return ctx, chromedp.Do(ctx)
	}
	return nil, nil
})

// A tab has a page open. The test fails if the page writes anything to the console.
type tab struct {
	t    *testing.T
	ctx  context.Context
	size int64
}

type pager interface {
	WritePage(io.Writer, *plots.About) error
}

func open(t *testing.T, result pager, about *plots.About) *tab {
	t.Helper()
	root, err := startBrowser()
	if root == nil {
		t.Skip("no Chromium or Chrome on PATH: install one to test the page")
	}
	must(t, err)
	file, err := os.Create(filepath.Join(t.TempDir(), "report.html"))
	must(t, err)
	must(t, result.WritePage(file, about))
	size, err := file.Seek(0, io.SeekCurrent)
	must(t, err)
	must(t, file.Close())

	ctx, closeTab := chromedp.NewContext(root)
	t.Cleanup(closeTab)
	must(t, chromedp.Do(ctx))
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	t.Cleanup(cancel)
	b := &tab{t, ctx, size}
	messages := chromedp.Console(ctx)
	t.Cleanup(func() {
		const last = "end of the test"
		b.do(chromedp.Evaluate[chromedp.Void]("console.log(" + strconv.Quote(last) + ")"))
		for message, err := range messages {
			if must(t, err); message.Text == last {
				return
			}
			t.Errorf("console: %s", message.Text)
		}
	})
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file.Name()), "/")}
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(address.String()))
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b *tab, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	must(b.t, err)
	return value
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, "document.querySelector("+strconv.Quote(selector)+").textContent")
}

func (b *tab) wantText(selector, want string) {
	b.t.Helper()
	if got := b.text(selector); !strings.Contains(got, want) {
		b.t.Errorf("%s reads %q, which lacks %q", selector, got, want)
	}
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Evaluate[chromedp.Void]("document.querySelector("+strconv.Quote(selector)+").scrollIntoView({block: 'center'})"),
		chromedp.Click(chromedp.CSS(selector)))
}

// aim types a target and presses Enter.
func (b *tab) aim(quantity, text string) {
	b.t.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](`document.getElementById("quantity").value = "`+quantity+`";
		document.getElementById("target").value = `+strconv.Quote(text)+`; document.getElementById("target").focus()`),
		chromedp.KeyEvent(kb.Enter))
}

func exactly(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func (b *tab) wantMeasure(key string, want, tolerance float64) {
	b.t.Helper()
	got := evaluate[float64](b, `Number(document.getElementById("measure-`+key+`").value)`)
	if !(math.Abs(got-want) <= tolerance) {
		b.t.Errorf("%s = %v, want %v", key, got, want)
	}
}

// wantValues checks the list of weights or variables: each number, the text that shows it, and that none is missing.
func (b *tab) wantValues(names []string, want []float64, tolerance float64) {
	b.t.Helper()
	rows := evaluate[[][3]string](b, `{
		const all = document.getElementById("all");
		if (!all.hidden && all.textContent === "Show all") all.click();
		[...document.querySelectorAll("#values tr")].map((r) => [r.cells[0].textContent, r.querySelector("data").value, r.cells[2].textContent])
	}`)
	shown := map[string]float64{}
	for _, row := range rows {
		value, err := strconv.ParseFloat(row[1], 64)
		must(b.t, err)
		text, isPercent := strings.CutSuffix(strings.NewReplacer("−", "-", ",", "").Replace(row[2]), "%")
		read, err := strconv.ParseFloat(text, 64)
		must(b.t, err)
		rounding := 5.1e-8 * max(1, math.Abs(value))
		if isPercent {
			read, rounding = read/100, 5.1e-5
		}
		if math.Abs(read-value) > rounding {
			b.t.Errorf("%s is %v, but reads %s", row[0], value, row[2])
		}
		shown[row[0]] = value
	}
	for j, name := range names {
		if !(math.Abs(shown[name]-want[j]) <= tolerance) {
			b.t.Fatalf("%q = %v, want %v", name, shown[name], want[j])
		}
	}
}

// download clicks the button and reads the file that the browser saves.
func (b *tab) download(name string) [][]string {
	b.t.Helper()
	folder := b.t.TempDir()
	progress := chromedp.BrowserEvents(b.ctx, browser.DownloadProgress)
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder, EventsEnabled: new(true)})
	must(b.t, err)
	b.click("#download")
	for event, err := range progress {
		if must(b.t, err); event.State != browser.DownloadProgressStateInProgress {
			break
		}
	}
	file, err := os.ReadFile(filepath.Join(folder, name))
	must(b.t, err)
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(file), "\ufeff"))).ReadAll()
	must(b.t, err)
	return records
}

// wantTidy checks, as the browser lays it out, that no two labels of a chart overlap and that nothing sticks out.
func (b *tab) wantTidy() {
	b.t.Helper()
	faults := evaluate[[]string](b, `{
		const faults = [];
		if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
		for (const svg of document.querySelectorAll("svg")) {
			const frame = svg.getBoundingClientRect();
			const labels = [...svg.querySelectorAll("text")].map((t) => [t.textContent, t.getBoundingClientRect()]);
			labels.forEach(([text, a], i) => {
				if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(text + " is cut off");
				for (const [other, b] of labels.slice(0, i)) {
					const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
					const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
					if (across > 1 && down > 1) faults.push(text + " overlaps " + other);
				}
			});
		}
		faults
	}`)
	for _, fault := range faults {
		b.t.Error(fault)
	}
}
