// Package docs holds the manual. Its test runs every session that the manual shows.
package docs

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hoare-imp/hoare/internal/cli"
)

var update = flag.Bool("update", false, "rewrite the output shown in the pages")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"hoare": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

var (
	block    = regexp.MustCompile("(?ms)^```(imp|console)\n(.*?)^```$")
	fileName = regexp.MustCompile(`\A// (\S+\.imp)\b`)
	link     = regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`)
)

func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob("*.md")
	texts := map[string]string{}
	for _, path := range append(paths, "../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// TestSessions goes down each page in a folder that holds proofs/. A block of imp whose
// first line is "// NAME.imp" becomes that file. In a console block, each line that starts
// with "$ " is run, and what it prints must be what follows it. To accept new output:
//
//	go test ./docs -update
func TestSessions(t *testing.T) {
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "proofs"), os.DirFS("../proofs")); err != nil {
				t.Fatal(err)
			}
			actual := block.ReplaceAllStringFunc(text, func(shown string) string {
				parts := block.FindStringSubmatch(shown)
				if parts[1] == "console" {
					return "```console\n" + replay(t, dir, parts[2]) + "```"
				}
				if name := fileName.FindStringSubmatch(parts[2]); name != nil {
					write(t, filepath.Join(dir, name[1]), parts[2])
				}
				return shown
			})
			if *update {
				write(t, path, actual)
			} else if diff := cmp.Diff(strings.Split(text, "\n"), strings.Split(actual, "\n")); diff != "" {
				t.Errorf("-shown +printed:\n%s", diff)
			}
		})
	}
}

// replay returns a session with the output that its commands really have.
func replay(t *testing.T, dir, session string) string {
	t.Helper()
	var actual strings.Builder
	for line := range strings.Lines(session) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
			cmd.Dir = dir
			output, err := cmd.CombinedOutput()
			if cmd.ProcessState == nil { // a status other than 0 is part of many examples
				t.Fatal(err)
			}
			actual.WriteString(line + string(output))
		}
	}
	return actual.String()
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestLinks(t *testing.T) {
	all := pages(t)
	for path, text := range all {
		for _, match := range link.FindAllStringSubmatch(block.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), match[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		if filepath.Dir(path) == "." && !strings.Contains(all["../README.md"], "(docs/"+path+")") {
			t.Errorf("the README does not list %s", path)
		}
	}
}
