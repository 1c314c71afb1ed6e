package parse_test

import (
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
)

func TestLexemes(t *testing.T) {
	for _, c := range []struct {
		dialect    syntax.Dialect
		text, want string
	}{
		{syntax.Imp, "x ≔ f(1) /* c */ div y;", "name:x operator:≔ function:f number:1 comment:/* c */ keyword:div name:y"},
		{syntax.Imp, "while end do end := 1 end", "keyword:while name:end keyword:do name:end operator::= number:1 keyword:end"},
		{syntax.Imp, "lemma l(a: array", "keyword:lemma function:l name:a type:array"},
		{syntax.Imp, "IF $ 1.5 //@ x", "keyword:IF comment://@ x"},
		{syntax.K, "int x; //@ assert x", "type:int name:x keyword://@ keyword:assert name:x"},
		{syntax.Imp, "", ""},
	} {
		var got []string
		for _, l := range parse.Lexemes(c.text, c.dialect) {
			got = append(got, string(l.Class)+":"+c.text[l.Start.Offset:l.End.Offset])
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.text, strings.Join(got, " "), c.want)
		}
	}
}
