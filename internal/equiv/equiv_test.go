package equiv_test

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/hoare-imp/hoare/internal/equiv"
	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

func newPool(t *testing.T) *smt.Pool {
	pool := smt.NewPool("z3", 1)
	t.Cleanup(pool.Close)
	return pool
}

func load(t *testing.T, file, src string, lang syntax.Language) *syntax.Program {
	t.Helper()
	p, err := check.Source(file, []byte(src), lang)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func options(t *testing.T, words []string) (lang syntax.Language, opts equiv.Options) {
	for _, word := range words {
		switch key, value, _ := strings.Cut(word, "="); key {
		case "only":
			opts.Only = strings.Split(value, ",")
		case "dialect":
			lang.Dialect = syntax.Dialect(value)
		case "uninit":
			lang.Uninit = syntax.Uninit(value)
		case "order":
			lang.Order = syntax.Order(value)
		case "overflow":
			lang.Overflow = syntax.Overflow(value)
		case "bits":
			lang.Bits, _ = strconv.Atoi(value)
		default:
			t.Fatalf("unknown option %s", word)
		}
	}
	return lang, opts
}

// Each pair is compared both ways round.
func TestPairs(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/pairs.txtar")
	if err != nil {
		t.Fatal(err)
	}
	verdicts := map[string]equiv.Verdict{"same": equiv.Equivalent, "differ": equiv.Different, "unknown": equiv.Unknown}
	pool := newPool(t)
	for _, file := range archive.Files {
		words := strings.Fields(file.Name)
		t.Run(words[0], func(t *testing.T) {
			want, _, _ := strings.Cut(words[0], "/")
			first, second, _ := strings.Cut(string(file.Data), "~\n")
			lang, opts := options(t, words[1:])
			a, b := load(t, "a.imp", first, lang), load(t, "b.imp", second, lang)
			for range 2 {
				r, err := equiv.Check(t.Context(), pool, a, b, opts)
				if err != nil {
					t.Fatal(err)
				}
				if r.Verdict != verdicts[want] || r.Verdict == equiv.Unknown && r.Doubt == nil {
					t.Errorf("want %s, got\n%s", verdicts[want], report.Style{}.Equivalence(r))
				}
				a, b = b, a
			}
		})
	}
}

func TestLimits(t *testing.T) {
	a, b := load(t, "a.imp", "x := 1", syntax.Language{}), load(t, "b.imp", "x := 2 - 1", syntax.Language{})
	r, err := equiv.Check(t.Context(), newPool(t), a, b, equiv.Options{Deadline: time.Now()})
	if err != nil || r.Verdict != equiv.Unknown || !r.TimedOut {
		t.Errorf("with no time: got %+v, %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := equiv.Check(ctx, newPool(t), a, b, equiv.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
