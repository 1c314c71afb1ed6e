package playground

import (
	"io/fs"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hoare-imp/hoare/proofs"
)

const (
	selection = `$("#source").value.slice($("#source").selectionStart, $("#source").selectionEnd)`
	focused   = `document.activeElement.id`
)

func link(text string) string { return "#source=" + url.QueryEscape(text) }

func exampleText(t *testing.T, path string) string {
	t.Helper()
	text, err := fs.ReadFile(proofs.Files, path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestVerdictAsYouType(t *testing.T) {
	p := openPage(t, "")
	p.wantText(exampleText(t, "basics/factorial.imp"))
	p.awaitVerdict("verified")
	p.want(`$$("#lines .keyword")`, "while|and|do|od")

	p.paste("x := 1 { x = ")
	p.awaitVerdict("error")
	p.press("2 }")
	p.awaitVerdict("refuted")
	p.press(strings.Repeat(kb.Backspace, 3) + "1 }")
	p.awaitVerdict("verified")
	p.want(`$$("#lines mark")`, "")

	p.paste(weak)
	p.awaitVerdict("unproved")
	p.want(`$$("#lines mark.open") + " by " + $$("#lines mark.note")`, "i = n by i >= 0")
}

func TestMarksAndPlacesCountCodePoints(t *testing.T) {
	const text = "\uFEFF/* 😀 ≤ */ 𝑛 := 1; assert 0 ≤ 𝑛 ∧ 𝑛 ≤ 0 ∧ true"
	p := openPage(t, link(text))
	p.awaitVerdict("refuted")
	p.want(`$$("#lines mark.bad")`, "𝑛 ≤ 0")
	p.click(".obligations .good")
	p.want(selection, "0 ≤ 𝑛")
	p.click(".obligations .bad")
	p.want(selection+`+ " in " +`+focused, "𝑛 ≤ 0 in source")
	p.want(`$$("#caret") + ": " + $$("#under-caret")`, "Line 1, column 35: the assertion is false")

	// A mark keeps to its text while the next answer is awaited, and after it.
	p.press(kb.Home + "skip\r")
	p.want(`$$("#lines mark.bad")`, "𝑛 ≤ 0")
	p.awaitVerdict("refuted")
	p.want(`$$(".line:nth-child(2) mark.bad")`, "𝑛 ≤ 0")
}

func TestUndoAcrossExamples(t *testing.T) {
	p := openPage(t, link("")+"&bits=8")
	p.click("#source")
	p.press("y := x")
	p.choose("#examples", "wrong/factorial.imp")
	p.awaitVerdict("refuted")
	p.want(`$("[name=bits]").value`, "")

	p.click("#undo")
	p.wantText("y := x")
	p.want(`$("[name=bits]").value`, "8")
	p.click("#source")
	p.press("z", chromedp.ModifierCtrl)
	p.wantText("y := ")
	p.press("y", chromedp.ModifierCtrl)
	p.press("Z", chromedp.ModifierCtrl, chromedp.ModifierShift)
	p.wantText(exampleText(t, "wrong/factorial.imp"))
	p.want(`$("#redo").ariaDisabled`, "true")
}

func TestAddingInvariantsCanBeUndone(t *testing.T) {
	p := openPage(t, "")
	for text, verdict := range map[string]string{bare: "verified", weak: "unproved"} {
		p.paste(text)
		p.awaitVerdict(verdict)
		p.click("#amend")
		p.awaitVerdict("verified")
		p.want(`$("#amend")`, "null")
		amended := p.eval(`$("#source").value`)
		if strings.Count(amended, "invariant") <= strings.Count(text, "invariant") {
			t.Errorf("no invariant was added: %s", amended)
		}
		p.press("z", chromedp.ModifierCtrl)
		p.wantText(text)
		p.press("y", chromedp.ModifierCtrl)
		p.wantText(amended)
	}
}

func TestKeyboard(t *testing.T) {
	p := openPage(t, link(""))
	var stops []string
	for p.eval(focused) != "tab-report" && len(stops) < 20 {
		p.press(kb.Tab)
		stops = append(stops, p.eval(focused))
	}
	if got := strings.Join(stops, " "); !strings.HasSuffix(got, "redo source tab-report") {
		t.Fatalf("Tab does not pass through the editor: %s", got)
	}
	p.press(kb.ArrowRight)
	p.want(`$("[role=tabpanel]:not([hidden])").id + " " +`+focused, "steps tab-steps")

	p.press(kb.Tab, chromedp.ModifierShift)
	p.press("while b do\rskip\r")
	p.press(kb.Tab, chromedp.ModifierShift)
	p.press("od" + kb.Tab)
	p.wantText("while b do\n  skip\nod  ")
	p.press(kb.Escape + kb.Tab)
	p.want(focused, "tab-steps")
}

func TestOptions(t *testing.T) {
	p := openPage(t, link("while x != 0 invariant true do x := x - 1 od { x = 0 }"))
	p.awaitVerdict("verified")
	p.click("[name=total]")
	p.awaitVerdict("unproved")
	p.click("[name=total]")
	p.click("#more summary")
	p.fill("[name=bits]", "4")
	p.awaitVerdict("refuted")
	p.choose("[name=overflow]", "wrap")
	p.awaitVerdict("verified")
	p.press(kb.Escape)
	p.want(`$("#more").open + " " + $$("#more-count")`, "false 2")
}

func TestCounterexampleAndStepper(t *testing.T) {
	p := openPage(t, link(wrongSum))
	p.want(`$$("#verdict code")`, "n = 3")
	p.want(`$$("thead th") + " " + $$("tbody td")`, "iteration|i|s 0|0|1|0|2|1|3|3")
	p.want(`$$(".plot:last-child circle title")`, "iteration 0: 0|iteration 1: 0|iteration 2: 1|iteration 3: 3")
	p.want(`$(".plot:last-child circle:last-of-type").cy.baseVal.value < $(".plot:last-child circle").cy.baseVal.value`, "true")

	p.click(".step-through")
	p.await(`$("#steps").ariaBusy === "false"`)
	p.click("#step-next")
	p.want(`$$(".rules strong") + " " + $$(".current .chip.strong") + " " + $$("#lines mark.spot")`, "Assign i ↦ 0 i := 0")
	p.press(kb.End)
	p.want(`$$(".current .chip") + " " + $$(".ending strong")`, "i ↦ 3|n ↦ 3|s ↦ 3 Finished.")

	p.fill("[name=input-n]", "4")
	p.await(`$("#steps").ariaBusy === "false"`)
	p.want(`$$(".ending").includes("outside the precondition") + " " + document.activeElement.name`, "true input-n")
}

func TestProofTree(t *testing.T) {
	p := openPage(t, link("{ y = 2 } x := y { x >= 1 }"))
	p.click("#tab-proof")
	p.await(`$("#proof").ariaBusy === "false"`)
	p.want(`$$(".rule") + " " + $$(".condition")`, "conseq|assign y = 2 ⇒ y ≥ 1")
	const premise, conclusion = `$(".condition").getBoundingClientRect()`, `$(".judgement").getBoundingClientRect()`
	p.want(premise+".bottom <= "+conclusion+".top", "true")
	p.click("button.rule")
	p.want(premise+".height", "0")

	// A large tree is cut to fit, and loses no inference.
	p.paste(factorial)
	p.await(`$("#proof").ariaBusy === "false"`)
	p.want(`[...document.querySelectorAll(".part")].filter((part) => part.scrollWidth <= part.clientWidth).length === document.querySelectorAll("button.part-name").length + 1`, "true")
	const rules = `$$(".rule").split("|").sort()`
	cut := p.eval(rules)
	p.click("button.part-name")
	p.want(focused, "part-1")
	p.click("#tree-whole")
	p.want(`$$(".part-name")`, "")
	p.want(rules, cut)

	p.paste(wrongSum)
	p.await(`$$("#trees").includes("the program is refuted")`)
}

func TestKeptAndShared(t *testing.T) {
	const text = "// 100% & a+b #😀\nx := 1 { x ≥ 1 }"
	p := openPage(t, "")
	p.paste(text)
	p.click("[name=strict]")
	p.reload()
	p.wantText(text)
	p.want(`$("[name=strict]").checked`, "true")
	p.click("#share")
	fragment := p.eval("location.hash")

	other := openPage(t, fragment)
	other.wantText(text)
	other.want(`$("[name=strict]").checked`, "true")
	other.paste("skip")
	other.reload() // the edit outlives the link
	other.wantText("skip")

	// To follow a link loses nothing.
	other.do(chromedp.Navigate("about:blank"), chromedp.Navigate(other.site.web.URL+"/"+fragment))
	other.await(`$("#verdict").ariaBusy === "false"`)
	other.wantText(text)
	other.click("#undo")
	other.wantText("skip")
}

func TestTextIsNeverMarkup(t *testing.T) {
	const markup = `<b id="made">bold</b>`
	text := "// " + markup + "\nassert 0 /* " + markup + " */ = x"
	p := openPage(t, link(text))
	p.wantText(text)
	p.want(`$$(".quote code")`, "0 /* "+markup+" */ = x")
	p.click("#tab-steps")
	p.await(`$("#steps").ariaBusy === "false"`)
	p.fill("[name=input-x]", markup)
	p.await(`$$(".ending strong") === "Bad input."`)
	p.want(`$("#made")`, "null")
}

func TestRefusalsAreShownAndRetried(t *testing.T) {
	q := newQueue(1, 0, 0)
	p := openPage(t, "", func(s *Server) { s.queue = q })
	p.paste(strings.Repeat(" ", maxBody))
	p.awaitVerdict("none")
	p.want(`$$("#verdict").includes("too large")`, "true")

	eventually(t, "the turn was free", func() bool { return q.enter(t.Context()) == nil })
	p.paste(wrongSum)
	p.await(`$$("#verdict").includes("busy")`)
	q.leave()
	p.await(`$("#verdict").dataset.verdict === "refuted"`)
}

func TestNarrowWindow(t *testing.T) {
	p := openPage(t, link("// "+strings.Repeat("a long comment, ≤ and 𝑛 ", 9)+"\n"+wrongSum+" // "+strings.Repeat("x", 200)))
	p.do(chromedp.EmulateViewport(360, 700))
	for _, tab := range []string{"#tab-report", "#tab-steps", "#tab-proof"} {
		p.click(tab)
		p.await(`$("[role=tabpanel]:not([hidden])").ariaBusy === "false"`)
		p.want(`document.documentElement.scrollWidth <= innerWidth`, "true")
	}
	// The textarea wraps as its coloured copy does.
	p.want(`($("#source").style.height = 0, $("#source").scrollHeight)`, p.eval(`$("#lines").offsetHeight`))
}

func TestTheme(t *testing.T) {
	const background = `getComputedStyle(document.body).backgroundColor`
	p := openPage(t, "")
	before := p.eval(background)
	p.click("#theme")
	p.reload()
	if after := p.eval(background); after == before {
		t.Errorf("the background is still %s", after)
	}
}
