package report

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/vcgen"
)

// formulaWidth is the width beyond which an implication takes several lines.
const formulaWidth = 92

// Conditions returns a program's verification conditions, numbered.
func (s Style) Conditions(p *syntax.Program, conditions []derive.Condition) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s %s\n", s.Paint(Strong, Printable(p.File)+":"), Count(len(conditions), "verification condition"))
	within := ""
	for i, c := range conditions {
		if c.Within != within {
			within = c.Within
			fmt.Fprintf(&b, "\n%s\n", s.Paint(Strong, "In "+declarationOf(p, within)+":"))
		}
		number := fmt.Sprintf("%d. ", i+1)
		fmt.Fprintf(&b, "\n%s%s\n", s.Paint(Strong, number), s.Paint(Note, Origin(p, c.Site)))
		for _, line := range ConditionLines(p, c) {
			fmt.Fprintf(&b, "%*s%s\n", len(number), "", line)
		}
	}
	return b.String()
}

func declarationOf(p *syntax.Program, name string) string {
	if name == "" {
		return "the main program"
	}
	for _, proc := range p.Procedures {
		if proc.Name == name && proc.Lemma {
			return "lemma " + name
		} else if proc.Name == name {
			return "procedure " + name
		}
	}
	return "function " + name
}

// Origin returns the kind of a claim, its line, and the text that it is about.
func Origin(p *syntax.Program, site syntax.Site) string {
	subject := ""
	switch at := site.At.(type) {
	case *syntax.While:
		subject = derive.List(p.Notation, at.Decreases)
	case *syntax.Invoke:
		if subject = "the call of " + at.Name; site.Part != nil {
			subject = at.Name + " requires " + p.Notation.Expr(site.Part)
		}
	case *syntax.Function:
		subject = at.Name
	case *syntax.Procedure:
		subject = at.Name
	case syntax.Expr:
		subject = p.Notation.Expr(at)
	}
	if runes := []rune(subject); len(runes) > formulaWidth*2/3 {
		subject = string(runes[:formulaWidth*2/3]) + " ..."
	}
	return strings.TrimSuffix(fmt.Sprintf("%s, line %d: %s", site.Claim, site.At.Extent().Start.Line, subject), ": ")
}

// QueryLabel returns the label of a query in an SMT-LIB script.
func QueryLabel(p *syntax.Program, o *vcgen.Obligation, goal vcgen.Goal) string {
	if o.Guessed && len(goal.Measure) > 0 {
		return Origin(p, o.Site) + " (trying " + derive.List(p.Notation, goal.Measure) + ")"
	}
	return Origin(p, o.Site)
}

// ConditionLines returns a condition as an implication, with what it takes to read it.
func ConditionLines(p *syntax.Program, c derive.Condition) (lines []string) {
	n := p.Notation
	measures := make([]string, len(c.Measures))
	for i, m := range c.Measures {
		measures[i] = derive.List(n, m)
	}
	switch {
	case c.Formula != nil:
		lines = implicationLines(n, c)
	case len(measures) == 0:
		return []string{"no measure is written, and none can be guessed; write one with `decreases`"}
	default:
		return []string{"no measure is written, so one of these must decrease: " + strings.Join(measures, "; ")}
	}
	if c.Induction && len(measures) > 0 {
		lines = append(lines, "directly, or by induction on one of: "+strings.Join(measures, "; "))
	}
	for _, e := range c.Earlier {
		when := fmt.Sprintf("after the statement on line %d", e.At.Extent().Start.Line)
		if _, loop := e.At.(*syntax.While); loop {
			when = fmt.Sprintf("at the head of the loop on line %d", e.At.Extent().Start.Line)
		}
		lines = append(lines, fmt.Sprintf("where %s is what %s was %s", e.Name, n.Expr(e.Of), when))
	}
	return lines
}

func implicationLines(n syntax.Notation, c derive.Condition) []string {
	fold := func(text string) []string { return derive.Fold(text, n.Op(syntax.And), formulaWidth) }
	if len(c.Hypotheses()) == 0 {
		return fold(n.Expr(c.Formula))
	}
	// Printing the whole gives each side the parentheses that it needs.
	truth := &syntax.Truth{Value: true}
	implies := func(q syntax.Expr) string {
		return n.Expr(&syntax.Binary{Op: syntax.Implies, X: c.Hypothesis(), Y: q})
	}
	arrow := n.Op(syntax.Implies)
	left := strings.TrimSuffix(implies(truth), " "+arrow+" "+n.Expr(truth))
	right := strings.TrimPrefix(implies(c.Formula), left+" "+arrow+" ")
	if utf8.RuneCountInString(left+right) < formulaWidth-len("  ==>  ") {
		return []string{left + "  " + arrow + "  " + right}
	}
	lines, lead := fold(left), "  "+arrow+"  "
	for _, line := range fold(right) {
		lines, lead = append(lines, lead+line), strings.Repeat(" ", utf8.RuneCountInString(lead))
	}
	return lines
}
