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
		"an interrupt": func() error { DiscardDrafts(func() {}); return nil },
	} {
		err := write(strings.Repeat("new", 1<<16), then)
		text, _ := os.ReadFile(path)
		left, _ := os.ReadDir(folder)
		if err == nil || string(text) != "old" || len(left) != 1 {
			t.Errorf("after %s: error %v, %d bytes in the file, %d files", name, err, len(text), len(left))
		}
	}
}

func TestFilesAreReplacedTogether(t *testing.T) {
	for _, fault := range []string{"none", "in writing", "in renaming"} {
		folder := t.TempDir()
		paths := []string{filepath.Join(folder, "old.csv"), filepath.Join(folder, "new.csv"), filepath.Join(folder, "last.csv")}
		if err := os.WriteFile(paths[0], []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		err := WriteFiles(paths, func(k int, w io.Writer) error {
			_, err := io.WriteString(w, "new")
			if k == 2 && fault == "in writing" {
				return io.ErrShortWrite
			} else if k == 2 && fault == "in renaming" {
				return os.Mkdir(paths[2], 0o700)
			}
			return err
		})
		text, _ := os.ReadFile(paths[0])
		left, _ := os.ReadDir(folder)
		want := map[string]int{"none": 3, "in writing": 1, "in renaming": 2}[fault]
		if (err == nil) != (fault == "none") || (string(text) == "new") != (fault == "none") || len(left) != want {
			t.Errorf("with a fault %s: error %v, the first file holds %q, and there are %v", fault, err, text, left)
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
