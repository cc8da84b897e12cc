package problem

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/frontier/frontier/internal/files/table"
)

func TestPublicProblems(t *testing.T) {
	folder := os.Getenv("FRONTIER_DATA")
	if folder == "" {
		t.Skip("FRONTIER_DATA is not set")
	}
	// Variables and rows, from the read-me of Maros and Mészáros.
	sizes := map[string][2]int{"QFORPLAN.qps.gz": {421, 161}, "QAFIRO.qps.gz": {32, 27}, "HS118.qps.gz": {15, 17}}
	paths, err := filepath.Glob(filepath.Join(folder, "*", "*.qps.gz"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no problems in %s: %v", folder, err)
	}
	for _, path := range paths {
		f, err := Read(table.File{Name: path})
		if err != nil {
			t.Error(err)
			continue
		}
		if len(f.Notes) > 0 {
			t.Errorf("unexpected notes: %v", f.Notes)
		}
		got := [2]int{len(f.Problem.Cost), len(f.Problem.Min)}
		if want, known := sizes[filepath.Base(path)]; known && got != want {
			t.Errorf("%s has %v variables and rows, want %v", path, got, want)
		}
	}
}
