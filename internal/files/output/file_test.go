package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFileIsWrittenWholeOrNotAtAll(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "result.csv")
	write := func(text string, then func() error) error {
		return WriteFile(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, then())
		})
	}
	if err := write("old", func() error { return nil }); err != nil {
		t.Fatal(err)
	}
	for name, then := range map[string]func() error{
		"a failure":    func() error { return io.ErrUnexpectedEOF },
		"an interrupt": func() error { DiscardDrafts(); return nil },
	} {
		err := write(strings.Repeat("new", 1<<16), then)
		text, _ := os.ReadFile(path)
		left, _ := os.ReadDir(folder)
		if err == nil || string(text) != "old" || len(left) != 1 {
			t.Errorf("after %s: error %v, %d bytes in the file, %d files", name, err, len(text), len(left))
		}
	}
}

func TestInputIsKnownUnderAnotherName(t *testing.T) {
	folder := t.TempDir()
	input, alias := filepath.Join(folder, "prices.csv"), filepath.Join(folder, "alias.csv")
	if err := errors.Join(os.WriteFile(input, nil, 0o600), os.Link(input, alias)); err != nil {
		t.Fatal(err)
	}
	if err := CheckFile(alias, []string{input}); err == nil {
		t.Error("a hard link to an input was accepted")
	}
	if err := CheckFile(alias, nil); err != nil {
		t.Errorf("a file that is no input was refused: %v", err)
	}
}
