package watch_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hoare-imp/hoare/internal/watch"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

// start watches a path with work that reads some files, and then waits to be cancelled. It
// returns a function that waits for a round to read the given text.
func start(t *testing.T, path string, files ...string) (expect func(string), rounds *atomic.Int64) {
	ctx, cancel := context.WithCancel(context.Background())
	seen, ended := make(chan string, 1000), make(chan error, 1)
	var busy atomic.Int64
	rounds = new(atomic.Int64)
	go func() {
		ended <- watch.Run(ctx, []string{path}, func(ctx context.Context) {
			if rounds.Add(1); busy.Add(1) > 1 {
				t.Error("two rounds overlap")
			}
			defer busy.Add(-1)
			var texts []string
			for _, file := range files {
				text, _ := os.ReadFile(file)
				texts = append(texts, string(text))
			}
			seen <- strings.Join(texts, ",")
			<-ctx.Done()
		})
	}()
	t.Cleanup(func() {
		cancel()
		if err := <-ended; !errors.Is(err, context.Canceled) || busy.Load() != 0 {
			t.Errorf("Run returned %v with %d rounds under way", err, busy.Load())
		}
	})
	return func(want string) {
		t.Helper()
		for patience := time.After(time.Minute); ; {
			select {
			case got := <-seen:
				if got == want {
					return
				}
			case <-patience:
				t.Fatalf("no round read %q", want)
			}
		}
	}, rounds
}

func TestWaysToSaveAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.imp", "first")
	expect, _ := start(t, "a.imp", "a.imp")
	expect("first")
	write(t, "a.imp", "in place")
	expect("in place")
	for _, text := range []string{"renamed", "renamed again"} {
		write(t, ".a.tmp", text)
		must(t, os.Rename(".a.tmp", "a.imp"))
		expect(text)
	}
	must(t, os.Rename("a.imp", "a.imp~"))
	expect("")
	write(t, "a.imp", "after a backup")
	expect("after a backup")
}

func TestDirectoriesComeAndGo(t *testing.T) {
	t.Chdir(t.TempDir())
	expect, _ := start(t, "course/week", "course/week/a.imp", "course/week/deep/er/b.imp")
	expect(",")
	write(t, "course/week/a.imp", "a")
	expect("a,")
	write(t, "course/week/deep/er/b.imp", "b")
	expect("a,b")
	write(t, "course/week/deep/er/b.imp", "b2")
	expect("a,b2")
	must(t, os.Rename("course/week", "course/old"))
	expect(",")
	write(t, "course/week/deep/er/b.imp", "b3")
	expect(",b3")
	write(t, "course/week/deep/er/b.imp", "b4")
	expect(",b4")
	must(t, os.RemoveAll("course"))
	expect(",")
	write(t, "course/week/a.imp", "back")
	expect("back,")
}

func TestLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "real/a.imp", "a")
	write(t, "elsewhere/b.imp", "b")
	must(t, os.Symlink("real", "link"))
	must(t, os.Symlink("../elsewhere/b.imp", "real/b.imp"))
	expect, _ := start(t, "link", "link/a.imp", "link/b.imp")
	expect("a,b")
	write(t, "real/a.imp", "a2")
	expect("a2,b")
	write(t, "elsewhere/b.imp", "b2")
	expect("a2,b2")
}

func TestABurstIsFewRounds(t *testing.T) {
	t.Chdir(t.TempDir())
	expect, rounds := start(t, ".", "a.imp")
	expect("")
	const saves = 500
	for i := range saves + 1 {
		write(t, "a.imp", strconv.Itoa(i))
	}
	expect(strconv.Itoa(saves))
	if n := rounds.Load(); n > saves/5 {
		t.Errorf("%d saves took %d rounds", saves, n)
	}
}
