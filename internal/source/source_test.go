package source_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/hoare-imp/hoare/internal/source"
)

func TestDecodeAndEncodeAreInverse(t *testing.T) {
	for _, c := range []struct{ name, src, text string }{
		{"empty", "", ""},
		{"UTF-8", "a×b\n", "a×b\n"},
		{"UTF-8 with a mark", "\xEF\xBB\xBFa\r\n", "a\n"},
		{"CR", "a\rb\r", "a\nb\n"},
		{"Windows-1252", "a\xD7b \xAC \x96\r\n", "a×b ¬ –\n"},
		{"UTF-16LE", "\xFF\xFEa\x00\x64\x22\r\x00\n\x00", "a≤\n"},
		{"UTF-16BE", "\xFE\xFF\x00a\xD8\x35\xDC\x5B", "a𝑛"},
		{"UTF-16LE with no mark", "a\x00 \x00b\x00\x00\x22", "a b∀"},
		{"UTF-16BE with no mark", "\x00a\x00\n", "a\n"},
	} {
		text, style, err := source.Decode([]byte(c.src))
		if text != c.text || err != nil {
			t.Errorf("%s: decoded as %q, %v", c.name, text, err)
		}
		if back := string(style.Encode(text)); back != c.src {
			t.Errorf("%s: encoded as %q", c.name, back)
		}
	}
}

func TestWhatIsNotText(t *testing.T) {
	for src, before := range map[string]string{
		"\x7FELF\x00\x00\x00\x00": "\x7FELF",
		"× \xD7 b":                "× ",
		"a\x81":                   "a",
		"\xFF\xFEa\x00b":          "a",
		"\xFF\xFE\x00\xD8a\x00":   "",
	} {
		_, _, err := source.Decode([]byte(src))
		if bad, ok := errors.AsType[*source.DecodeError](err); !ok || bad.Before != before {
			t.Errorf("%q: got %#v", src, err)
		}
	}
}

func TestEncodeLosesNothing(t *testing.T) {
	style := source.Style{Encoding: source.Windows1252, LineEnd: "\r\n"}
	for _, text := range []string{"a × b ≤ c", "×¬"} { // the bytes of the second would be valid UTF-8
		if got := string(style.Encode(text + "\n")); got != "\uFEFF"+text+"\r\n" {
			t.Errorf("got %q", got)
		}
	}
}

func TestPrintable(t *testing.T) {
	if got := source.Printable("a\t\x1B[2J\u009B\u202E≤\n"); got != "a\t␛[2J\uFFFD\uFFFD≤\n" {
		t.Errorf("got %q", got)
	}
}

func TestRewrite(t *testing.T) {
	const old, rewritten = "a\xD7b\r\n", "a \xD7 b\r\n"
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(file, []byte(old), 0o600), os.Chmod(file, 0o751), os.Symlink("file", link)); err != nil {
		t.Fatal(err)
	}
	if err := source.Rewrite(link, []byte(old), "a × b\n"); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(file); err != nil || info.Mode() != 0o751 {
		t.Errorf("the mode is lost: %v, %v", info, err)
	}
	if _, err := os.Readlink(link); err != nil {
		t.Errorf("the link is lost: %v", err)
	}
	if source.Rewrite(file, []byte(old), "c") == nil {
		t.Error("a file that had changed was overwritten")
	}
	if err := os.Chmod(file, 0o444); err != nil || source.Rewrite(file, []byte(rewritten), "c") == nil {
		t.Errorf("a read-only file was overwritten: %v", err)
	}
	if got, _ := os.ReadFile(file); string(got) != rewritten {
		t.Errorf("the file holds %q", got)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("the directory holds %v", entries)
	}
}
