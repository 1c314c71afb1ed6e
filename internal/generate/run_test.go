package generate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hoare-imp/hoare/internal/generate"
	"github.com/hoare-imp/hoare/interp"
)

func run(t *testing.T, m *interp.Machine, store []string) *interp.Result {
	t.Helper()
	input := interp.Store{}
	for _, argument := range store {
		name, literal, _ := strings.Cut(argument, "=")
		v, err := interp.ParseValue(literal, "")
		if err != nil {
			t.Fatal(err)
		}
		input[name] = v
	}
	result, err := m.Run(t.Context(), interp.Options{Input: input, MaxSteps: 10_000})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTrueAndFalseClaimsAreBothCommon(t *testing.T) {
	const programs = 600
	var right, refuted, falseAid, endless int
	for seed := range uint64(programs) {
		p := generate.New(seed, generate.Options{Bounded: seed%2 == 0})
		m := interp.New(checked(t, p))
		var fails, misleads, runsOn bool
		for i := range uint64(20) {
			result := run(t, m, p.Store(i))
			if result.Ending == interp.Excluded {
				t.Fatalf("%s is outside the precondition\n%s", p.Store(i), p)
			}
			fails = fails || result.Failure != nil
			misleads = misleads || len(result.FalseAids) > 0
			runsOn = runsOn || result.Ending == interp.OutOfSteps
		}
		right, refuted = right+count(!fails && !misleads && !runsOn), refuted+count(fails)
		falseAid, endless = falseAid+count(misleads), endless+count(runsOn)
	}
	t.Logf("of %d programs, %d look right, %d fail, %d have a false proof aid and %d run on", programs, right, refuted, falseAid, endless)
	if right < programs/3 || refuted < programs/5 || falseAid < programs/20 || endless == 0 || endless > programs/10 {
		t.Error("the mix is off")
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func TestABoundedPreconditionAdmitsNoOtherValue(t *testing.T) {
	candidates := []string{"-3", "-2", "-1", "0", "1", "2", "3", "4", "5", "6"}
	arrays := []string{"[]", "[1]", "[2]", "[-1]", "[1,0]", "[0,2]", "[0,0,0]"}
	for seed := range uint64(100) {
		p := generate.New(seed, generate.Options{Bounded: true})
		m := interp.New(checked(t, p))
		for i, input := range p.Inputs {
			values := map[string][]string{"p": {"true", "false"}, "a": arrays}[input.Name]
			if values == nil {
				values = candidates
			}
			for _, value := range values {
				store := p.Store(0)
				store[i] = input.Name + "=" + value
				if admitted := run(t, m, store).Ending != interp.Excluded; admitted != slices.Contains(input.Values, value) {
					t.Fatalf("%s is admitted: %t\n%s", store, admitted, p)
				}
			}
		}
	}
}
