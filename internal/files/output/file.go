package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// CheckFile says why path could not be written, before any work is spent on it. It refuses a path that
// is one of the inputs under any name.
func CheckFile(path string, inputs []string) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return fmt.Errorf("cannot write %s: it exists and is not an ordinary file", path)
		}
		for _, input := range inputs {
			if source, err := statInput(input); err == nil && os.SameFile(info, source) {
				return fmt.Errorf("will not write %s over an input; choose another name", path)
			}
		}
		if info.Mode().Perm()&0o200 == 0 {
			return fmt.Errorf("cannot write %s: it is read-only", path)
		}
	}
	draft, err := createDraft(followLinks(path))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: the folder %s does not exist", path, filepath.Dir(path))
	} else if err != nil {
		return writeError(path, err)
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

func statInput(path string) (fs.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// WriteFile writes a draft beside path and renames it, so that path holds either what it held before
// or all that write wrote.
func WriteFile(path string, write func(io.Writer) error) error {
	target := followLinks(path)
	draft, err := createDraft(target)
	if err != nil {
		return writeError(path, err)
	}
	drafts.Store(draft, nil)
	defer discard(draft)

	buffered := bufio.NewWriterSize(draft, 64<<10)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if old, statErr := os.Stat(target); err == nil && statErr == nil {
		err = os.Chmod(draft.Name(), old.Mode().Perm())
	}
	if closeErr := draft.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		return writeError(path, err)
	}
	return nil
}

// drafts holds the files that WriteFile is writing.
var drafts sync.Map

// DiscardDrafts removes every file that is half written, for a program that is about to end.
func DiscardDrafts() {
	for draft := range drafts.Range {
		discard(draft.(*os.File))
	}
}

// discard removes a draft. That fails, as it should, once the draft has been renamed.
func discard(draft *os.File) {
	_ = draft.Close()
	_ = os.Remove(draft.Name())
	drafts.Delete(draft)
}

// createDraft differs from os.CreateTemp in leaving the permissions to the umask.
func createDraft(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".frontier-%016x.part", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func followLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// writeError names the user's file in place of the draft.
func writeError(path string, err error) error {
	if onDraft, ok := errors.AsType[*fs.PathError](err); ok {
		err = onDraft.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
