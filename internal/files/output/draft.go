package output

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// drafts holds the temporary files and folders that exist. Its lock is held while any is made, or put in its place.
var drafts = struct {
	sync.Mutex
	open map[string]*os.File // nil for a folder
}{open: map[string]*os.File{}}

// DiscardDrafts removes every temporary file, and calls exit before another can be made.
func DiscardDrafts(exit func()) {
	drafts.Lock()
	defer drafts.Unlock()
	for name := range drafts.open {
		remove(name)
	}
	exit()
}

// discard removes a draft, unless it has been renamed.
func discard(name string) {
	drafts.Lock()
	defer drafts.Unlock()
	remove(name)
}

func remove(name string) {
	_ = drafts.open[name].Close()
	_ = os.RemoveAll(name)
	delete(drafts.open, name)
}

func draftName(target string) string {
	return filepath.Join(filepath.Dir(target), fmt.Sprintf(".frontier-%016x.part", rand.Uint64()))
}

// createDraft differs from os.CreateTemp in leaving the permissions to the umask.
func createDraft(target string) (*os.File, error) {
	drafts.Lock()
	defer drafts.Unlock()
	draft, err := os.OpenFile(draftName(target), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		drafts.open[draft.Name()] = draft
	}
	return draft, err
}

// scratchFolder returns a temporary folder to discard, or "" if none can be made.
func scratchFolder() string {
	drafts.Lock()
	defer drafts.Unlock()
	name, err := os.MkdirTemp("", "frontier-")
	if err != nil {
		return ""
	}
	drafts.open[name] = nil
	return name
}

// replace renames each draft to its target. If one fails, it puts back the files that were there, and returns its index.
func replace(names, targets []string) (failed int, err error) {
	drafts.Lock()
	defer drafts.Unlock()
	kept := make([]string, len(targets))
	for k, target := range targets {
		// The last file needs no way back, so a single one is replaced in one step.
		if info, statErr := os.Lstat(target); statErr == nil && !info.IsDir() && k+1 < len(targets) {
			old := draftName(target)
			if err = os.Rename(target, old); err == nil {
				kept[k] = old
			}
		}
		if err == nil {
			err = os.Rename(names[k], target)
		}
		if failed = k; err != nil {
			break
		}
	}
	for k, old := range kept[:failed+1] {
		switch {
		case err == nil && old != "":
			_ = os.Remove(old)
		case err != nil && old != "":
			_ = os.Rename(old, targets[k])
		case err != nil && k < failed:
			_ = os.Remove(targets[k])
		}
	}
	return failed, err
}
