// Package filetest writes files for the tests of the readers, and checks what was read.
package filetest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/frontier/frontier/internal/files/table"
)

// Save writes a file in which | ends a line, unless the text has line ends of its own.
func Save(t testing.TB, name, text string) table.File {
	t.Helper()
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "|", "\n")
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return table.File{Name: path}
}

// Same checks that two values agree, their numbers to within 1e-12.
func Same(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12), cmpopts.EquateNaNs()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// Says checks that a message holds each of the words.
func Says(t *testing.T, message any, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(fmt.Sprint(message), word) {
			t.Errorf("%q lacks %q", fmt.Sprint(message), word)
		}
	}
}
