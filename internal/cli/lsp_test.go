package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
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
