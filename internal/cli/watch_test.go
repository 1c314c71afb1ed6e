package cli

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"
	"testing"
	"time"
)

func TestWatch(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(path, text string) {
		t.Helper()
		if err := os.WriteFile(".saving", []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := os.Rename(".saving", path); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("work", 0o777); err != nil {
		t.Fatal(err)
	}
	save("template.imp", "havoc x { x > 0 }")
	save("work/a.imp", "x := 0 { x > 0 }")

	ctx, interrupt := context.WithTimeout(t.Context(), 2*time.Minute)
	defer interrupt()
	output, screen := io.Pipe()
	ended := make(chan status, 1)
	go func() {
		ended <- execute(ctx, newEnv(nil, screen, screen), commands(), []string{"verify", "--watch", "--spec", "template.imp", "work"})
		screen.Close()
	}()
	lines := bufio.NewScanner(output)
	round := func(want, unwanted string) {
		t.Helper()
		text := ""
		for lines.Scan() && !strings.Contains(lines.Text(), "watching for changes") {
			text += lines.Text() + "\n"
		}
		if !strings.Contains(text, want) || strings.Contains(text, unwanted) {
			t.Fatalf("want %q and not %q in\n%s", want, unwanted, text)
		}
	}

	round("refuted", "verified")
	save("work/a.imp", "x := 1 { x > 0 }")
	round("a.imp: verified", "refuted")
	save("work/b.imp", "x := 2 { x > 1 }")
	round("2 files: 1 verified, 1 rejected", "a.imp")
	save("template.imp", "havoc x { x >")
	round("template.imp:1:", "verified")
	save("template.imp", "havoc x { x > 1 }")
	round("b.imp: verified", "a.imp: verified")

	interrupt()
	_, _ = io.Copy(io.Discard, output)
	if s := <-ended; s != statusInterrupted {
		t.Errorf("the status is %d", s)
	}
}
