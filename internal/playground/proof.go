package playground

import (
	"context"
	"net/http"

	"github.com/hoare-imp/hoare/internal/derive"
	"github.com/hoare-imp/hoare/internal/prooftree"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
	"github.com/hoare-imp/hoare/verify"
)

// The reply of POST /api/proof.
type (
	proofReply struct {
		Trees []tree `json:"trees"`
	}

	tree struct {
		Title string `json:"title"`
		Root  node   `json:"root"`
	}

	// A node with no rule is an implication that the solver has proved.
	node struct {
		Rule       string `json:"rule,omitempty"`
		Conclusion string `json:"conclusion"`
		Premises   []node `json:"premises,omitempty"`
	}
)

func (s *Server) proof(ctx context.Context, p *program) (*proofReply, error) {
	ctx, cancel := context.WithTimeout(ctx, s.config.Timeout)
	defer cancel()
	result, err := s.verified(ctx, p)
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case result.Verdict == verify.Error:
		return nil, &syntax.InputError{Diagnostics: result.Diagnostics}
	case result.Verdict != verify.Verified:
		return nil, &refusal{http.StatusUnprocessableEntity, "the program is " + string(result.Verdict)}
	}

	annotated, err := check.Source(fileName, []byte(verify.Apply(result.Text, result.Inferred)), result.Program.Language)
	if err != nil {
		return nil, err
	}
	pool := smt.NewPool(s.config.Solver, 1) // of its own, so that the proof does not depend on other requests
	defer pool.Close()
	proof, _, err := derive.Prove(ctx, pool, annotated, derive.Options{Strict: p.Options.Strict, Total: p.Options.Total})
	if err != nil {
		return nil, err
	}
	if proof == nil {
		return nil, &refusal{http.StatusUnprocessableEntity, "the program is verified, but the solver gave up on an implication of its textbook derivation"}
	}
	notation := proof.Notation(false)
	notation.Spelling = map[syntax.Op]string{syntax.And: "∧", syntax.Le: "≤", syntax.Ge: "≥", syntax.Ne: "≠"}
	trees := proof.Trees(notation)
	return &proofReply{each(trees, func(t derive.Tree) tree { return tree{t.Title, nodeOf(t.Root)} })}, nil
}

func nodeOf(n *prooftree.Node) node { return node{n.Rule, n.Conclusion, each(n.Premises, nodeOf)} }
