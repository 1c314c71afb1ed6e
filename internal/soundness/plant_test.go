package soundness

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

var plantPrograms = flag.Int("plants", 0, "run the campaign on each planted bug, with up to so many programs")

// plant writes a copy of a source file with a bug in it, and returns an overlay for the go
// command that puts the copy in the file's place.
func plant(t *testing.T, patch string) (overlay string) {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(patch), "\n")
	sides := map[byte][]string{}
	for _, line := range lines[1:] {
		sides[line[0]] = append(sides[line[0]], strings.TrimPrefix(line[1:], " "))
	}
	path, err := filepath.Abs(filepath.Join(root, lines[0]))
	must(t, err)
	source, err := os.ReadFile(path)
	must(t, err)
	before, after := strings.Join(sides['-'], "\n"), strings.Join(sides['+'], "\n")
	if n := strings.Count(string(source), before); n != 1 {
		t.Fatalf("mend testdata/plants.txtar: this stands %d times in %s, not once:\n%s", n, lines[0], before)
	}
	dir := t.TempDir()
	planted, overlay := filepath.Join(dir, "planted.go"), filepath.Join(dir, "overlay.json")
	must(t, os.WriteFile(planted, []byte(strings.Replace(string(source), before, after, 1)), 0o600))
	replacement, err := json.Marshal(map[string]map[string]string{"Replace": {path: planted}})
	must(t, err)
	must(t, os.WriteFile(overlay, replacement, 0o600))
	return overlay
}

// falseProof matches the faults that are false proofs. A crash does not count as a find.
var falseProof = regexp.MustCompile(`seed (\d+), .*: (.*, yet .*)`)

// Without -plants, this only sees that each bug can still be planted.
func TestPlantedBugsAreFound(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/plants.txtar")
	must(t, err)
	for _, bug := range archive.Files {
		t.Run(bug.Name, func(t *testing.T) {
			overlay := plant(t, string(bug.Data))
			if *plantPrograms == 0 {
				return
			}
			output, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-vet=off", "-count=1", "-timeout=0",
				"-run", "TestCampaign", ".", "-first", "-cheap", "-programs", strconv.Itoa(*plantPrograms),
				"-solvers", strings.Fields(*solverList)[0]).CombinedOutput()
			found := falseProof.FindSubmatch(output)
			if found == nil {
				t.Fatalf("the campaign finds no false proof:\n%s", output)
			}
			t.Logf("found by seed %s: %s", found[1], found[2])
		})
	}
}
