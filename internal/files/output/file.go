package output

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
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
	discard(draft.Name())
	return nil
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
	return WriteFiles([]string{path}, func(_ int, w io.Writer) error { return write(w) })
}

// WriteFiles is WriteFile for files that belong together: it replaces all of them or none.
func WriteFiles(paths []string, write func(k int, w io.Writer) error) error {
	var names, targets []string
	for k, path := range paths {
		target := followLinks(path)
		draft, err := createDraft(target)
		if err != nil {
			return writeError(path, err)
		}
		defer discard(draft.Name())
		if err := fill(draft, target, func(w io.Writer) error { return write(k, w) }); err != nil {
			return writeError(path, err)
		}
		names, targets = append(names, draft.Name()), append(targets, target)
	}
	if k, err := replace(names, targets); err != nil {
		return writeError(paths[k], err)
	}
	return nil
}

// fill writes and closes a draft, with the permissions of the file that it is to replace.
func fill(draft *os.File, target string, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(draft, 64<<10)
	err := write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if old, statErr := os.Stat(target); err == nil && statErr == nil {
		err = os.Chmod(draft.Name(), old.Mode().Perm())
	}
	return cmp.Or(err, draft.Close())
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
	} else if onDraft, ok := errors.AsType[*os.LinkError](err); ok {
		err = onDraft.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
