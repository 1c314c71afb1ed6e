package lsp

import (
	"context"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/verify"
)

// actionPatience is how long a request for actions waits for a verdict that is under way.
const actionPatience = 2 * time.Second

// codeActions offers the clauses that inference found, on the lines of their loops and of the
// verdict. They are one action, since they were proved together.
func (snap *snapshot) codeActions(ctx context.Context, params *protocol.CodeActionParams) []protocol.CodeAction {
	if only := params.Context.Only; len(only) > 0 && !slices.Contains(only, protocol.CodeActionKindQuickFix) {
		return nil
	}
	select {
	case <-snap.settled:
	case <-time.After(actionPatience):
	case <-ctx.Done():
	}
	r := snap.result.Load()
	if r == nil {
		return nil
	}
	title, all := offer(r)
	near := func(at protocol.Range) bool {
		return at.Start.Line <= params.Range.End.Line && params.Range.Start.Line <= at.End.Line
	}
	diagnostics := slices.DeleteFunc(snap.outcome(r), func(d protocol.Diagnostic) bool { return !near(d.Range) })
	wanted := len(diagnostics) > 0
	var edits []protocol.TextEdit
	for _, clauses := range all {
		wanted = wanted || near(snap.layout().rangeOf(clauses.Loop.Span))
		for _, e := range clauses.Edits {
			edits = append(edits, snap.edit(e.Span, e.Text))
		}
	}
	if !wanted || len(edits) == 0 {
		return nil
	}
	slices.SortStableFunc(edits, func(a, b protocol.TextEdit) int { return compare(a.Range.Start, b.Range.Start) })
	return []protocol.CodeAction{{
		Title: title, Kind: new(protocol.CodeActionKindQuickFix), IsPreferred: new(true),
		Diagnostics: diagnostics, Edit: snap.workspaceEdit(edits),
	}}
}

// offer returns the clauses that are worth writing down, and what to call that.
func offer(r *verify.Result) (title string, all []verify.Clauses) {
	if advice := strings.ReplaceAll(report.Suggestion(r), "\n", " "); advice != "" {
		return strings.ToUpper(advice[:1]) + advice[1:], r.Suggested
	}
	if len(r.Inferred) == 1 {
		return "Insert `" + wording(r.Inferred[0]) + "`", r.Inferred
	}
	return "Insert the inferred clauses of " + report.Count(len(r.Inferred), "loop"), r.Inferred
}

// wording returns a loop's new clauses on one line.
func wording(c verify.Clauses) string {
	var clauses []string
	if c.Invariant != "" {
		clauses = append(clauses, "invariant "+c.Invariant)
	}
	if c.Decreases != "" {
		clauses = append(clauses, "decreases "+c.Decreases)
	}
	return strings.Join(clauses, " ")
}

func (snap *snapshot) workspaceEdit(edits []protocol.TextEdit) *protocol.WorkspaceEdit {
	if !snap.versionedEdits {
		return &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{snap.uri: edits}}
	}
	change := &protocol.TextDocumentEdit{}
	change.TextDocument.URI, change.TextDocument.Version = snap.uri, &snap.version
	for i := range edits {
		change.Edits = append(change.Edits, &edits[i])
	}
	return &protocol.WorkspaceEdit{DocumentChanges: []protocol.DocumentChange{change}}
}
