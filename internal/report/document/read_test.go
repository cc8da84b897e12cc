package document

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/frontier/frontier/internal/files/output"
)

// FuzzParse checks that whatever is accepted can be shown, and is accepted again once it has been saved.
func FuzzParse(f *testing.F) {
	saved, err := filepath.Glob("../../../cmd/frontier/testdata/saved/*.json")
	if err != nil || len(saved) == 0 {
		f.Fatalf("no saved results: %v", err)
	}
	for _, path := range saved {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		result, err := Parse("saved.json", text)
		if err != nil {
			return
		}
		document := result.Output()
		document.Text(new(output.Text))
		for _, sheet := range document.Sheets() {
			if err := output.WriteCSV(io.Discard, sheet); err != nil {
				t.Fatal(err)
			}
		}
		var again bytes.Buffer
		if err := output.WriteJSON(&again, document.JSON); err != nil {
			t.Fatal(err)
		}
		if _, err := Parse("again.json", again.Bytes()); err != nil {
			t.Errorf("%v in\n%s", err, &again)
		}
	})
}
