package playground

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// browser is one Chromium for all tests, started by the first that needs it.
var browser = sync.OnceValues(func() (context.Context, error) {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && path == "" {
			path = found
		}
	}
	if path == "" {
		return nil, fmt.Errorf("chromium: %w; make test installs it", exec.ErrNotFound)
	}
	flags := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, name := range []string{"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		flags = append(flags, chromedp.Flag(name, true))
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), flags...)
	ctx, _ := chromedp.NewContext(allocator)
	closeBrowser = func() {
		_ = chromedp.Cancel(ctx) // release kills a browser that does not close
		release()
	}
	return ctx, chromedp.Do(ctx)
})

var closeBrowser = func() {}

func TestMain(m *testing.M) {
	defer func() { closeBrowser() }()
	m.Run()
}

// A page is the playground in a tab with its own server and its own storage. Whatever its
// scripts throw, and whatever the Content-Security-Policy blocks, fails the test.
type page struct {
	t    *testing.T
	ctx  context.Context
	site *site
}

// openPage opens the playground at a fragment, and waits for its first verdict.
func openPage(t *testing.T, fragment string, adjustments ...func(*Server)) *page {
	t.Helper()
	parent, err := browser()
	if err != nil {
		t.Fatal(err)
	}
	p := &page{t: t, site: newSite(t, Config{}, adjustments...)}
	var closeTab context.CancelFunc
	p.ctx, closeTab = chromedp.NewContext(parent, chromedp.WithNewBrowserContext())
	if err := chromedp.Do(p.ctx); err != nil {
		t.Fatal(err)
	}
	var listening sync.WaitGroup
	t.Cleanup(func() {
		closeTab()
		listening.Wait()
	})
	console := chromedp.Console(p.ctx)
	listening.Go(func() {
		for message, err := range console {
			if err == nil && !strings.Contains(message.Text, "Failed to load resource") { // as a refusal does
				t.Errorf("the console says: %s", message.Text)
			}
		}
	})
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(p.site.web.URL+"/"+fragment))
	p.await(`$("#verdict").ariaBusy === "false" && $("#examples").length > 1`)
	return p
}

func (p *page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

// eval returns the value of an expression as a string. In it $ finds an element, and $$ the
// texts of all that match.
func (p *page) eval(expression string) string {
	p.t.Helper()
	const helpers = `const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)].map((e) => e.textContent).join("|");`
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("(() => {"+helpers+"return String("+expression+")})()"))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p *page) await(condition string) {
	p.t.Helper()
	eventually(p.t, condition, func() bool { return p.eval(condition) == "true" })
}

func (p *page) want(expression, want string) {
	p.t.Helper()
	if got := p.eval(expression); got != want {
		p.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (p *page) wantText(want string) {
	p.t.Helper()
	p.want(`$("#source").value`, want)
	p.want(`$$(".line")`, strings.ReplaceAll(want, "\n", "|"))
}

// awaitVerdict waits for the answer to the latest edit, and checks it.
func (p *page) awaitVerdict(want string) {
	p.t.Helper()
	p.await(`$("#verdict").ariaBusy === "false"`)
	p.want(`$("#verdict").dataset.verdict`, want)
}

func (p *page) click(selector string) {
	p.t.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p *page) press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// fill puts text in the place of what a field holds, as pasting does.
func (p *page) fill(selector, text string) {
	p.t.Helper()
	p.eval(fmt.Sprintf(`($(%[1]q).focus(), $(%[1]q).select())`, selector))
	if _, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: text}); err != nil {
		p.t.Fatal(err)
	}
}

func (p *page) paste(text string) {
	p.t.Helper()
	p.fill("#source", text)
}

// choose picks an option of a select, whose list a headless browser does not open.
func (p *page) choose(selector, value string) {
	p.t.Helper()
	p.eval(fmt.Sprintf(`($(%[1]q).value = %[2]q, ["input", "change"].map((e) => $(%[1]q).dispatchEvent(new Event(e, {bubbles: true}))))`, selector, value))
}

func (p *page) reload() {
	p.t.Helper()
	p.do(chromedp.Reload())
	p.await(`$("#verdict").ariaBusy === "false"`)
}
