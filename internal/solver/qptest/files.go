package qptest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/frontier/frontier/activeset/qpfile"
)

// Paper reads one of the papers' examples, for a test in a package at the top of the module.
func Paper(t testing.TB, name string) *qpfile.File {
	t.Helper()
	return read(t, filepath.Join("..", "testdata", "papers", name))
}

// Public reads a problem from the folder of public data, or skips the test if there is none.
func Public(t testing.TB, name string) *qpfile.File {
	t.Helper()
	folder := os.Getenv("FRONTIER_DATA")
	if folder == "" {
		t.Skip("FRONTIER_DATA is not set")
	}
	return read(t, filepath.Join(folder, name+".qps.gz"))
}

func read(t testing.TB, path string) *qpfile.File {
	t.Helper()
	f, err := qpfile.Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	return f
}
