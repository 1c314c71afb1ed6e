package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestNeovim(t *testing.T) {
	const program = "/* 𝔸 */ { 0 ≤ 𝑛 }\ni := 0; m := 1;\nwhile i < n invariant m = i! ∧ 0 ≤ i ≤ n do\ni := i + 1;\nm := m + i\nod\n/* 🙂 */ { 0 ≤ 𝑛 ∧ m = 𝑛! }"
	setUp, err := filepath.Abs("../../editors/neovim")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"LF": program, "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(program, "\n", "\r\n")} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			file, init := filepath.Join(dir, "a b.imp"), filepath.Join(dir, "init.lua")
			for path, content := range map[string]string{file: text, init: fmt.Sprintf("vim.opt.runtimepath:append(%q)", setUp)} {
				if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			nvim := exec.CommandContext(t.Context(), "nvim", "--headless", "-n", "-i", "NONE", "-u", init, file, "-S", "testdata/neovim.lua")
			for _, home := range []string{"CACHE", "CONFIG", "DATA", "STATE"} {
				nvim.Env = append(nvim.Environ(), "XDG_"+home+"_HOME="+dir)
			}
			var messages strings.Builder
			nvim.Stderr = &messages
			if out, err := nvim.Output(); err != nil || string(out) != "ok" {
				t.Errorf("%v: %s\n%s", err, out, &messages)
			}
		})
	}
}

func TestTheEditorIsToldHowToInstallASolver(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	server := exec.CommandContext(ctx, "hoare", "lsp", "--solver", filepath.Join(t.TempDir(), "z3"))
	in, inErr := server.StdinPipe()
	out, outErr := server.StdoutPipe()
	if err := errors.Join(inErr, outErr, server.Start()); err != nil {
		t.Fatal(err)
	}
	for _, body := range []string{
		`{"jsonrpc":"2.0","id":1,"method":"initialize"}`,
		`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///f.imp","text":"skip"}}}`,
	} {
		fmt.Fprintf(in, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	told := ""
	for lines := bufio.NewReader(out); !strings.Contains(told, "window/showMessage") && outErr == nil; {
		told, outErr = lines.ReadString('}')
	}
	in.Close()
	if err := server.Wait(); err != nil || !strings.Contains(told, "was not found; install Z3 with: "+installZ3()) {
		t.Errorf("the server said %q, and ended with %v", told, err)
	}
}
