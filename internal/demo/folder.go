package demo

import (
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
)

// The files that the demo makes.
const (
	Prices  = "prices.csv"
	Picture = "frontier.png"
	Report  = "report.html"
	Printed = "report.pdf"
)

// checksums records the files as the demo left them, to tell them from the user's.
const checksums = ".checksums"

//go:embed files
var embedded embed.FS

var (
	examples = []string{"README.txt", "assets.csv", "limits.csv", "views.csv", "model.csv"}
	all      = append([]string{Prices, Picture, Report, Printed}, examples...)
)

// Changed returns the path of a file in the folder that the demo would write over, and did not itself write.
// It returns "" if there is none.
func Changed(folder string) string {
	record, _ := os.ReadFile(filepath.Join(folder, checksums)) // without a record, every file is the user's
	for _, name := range all {
		line, err := checksum(folder, name)
		if err == nil && !strings.Contains(string(record), line) || errors.Is(err, fs.ErrPermission) {
			return filepath.Join(folder, name)
		}
	}
	return ""
}

// Write puts the input files in a folder, calls trace to add the picture and the report, and records them all.
func Write(folder string, trace func() error) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	err := write(folder, Prices, prices())
	for _, name := range examples {
		text, readErr := embedded.ReadFile("files/" + name)
		err = errors.Join(err, readErr, write(folder, name, text))
	}
	if err == nil {
		err = trace()
	}
	var record []byte
	for _, name := range all {
		if line, err := checksum(folder, name); err == nil {
			record = append(record, line...)
		}
	}
	return errors.Join(err, write(folder, checksums, record))
}

func checksum(folder, name string) (string, error) {
	text, err := os.ReadFile(filepath.Join(folder, name))
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(text), name), err
}

func write(folder, name string, text []byte) error {
	return output.WriteFile(filepath.Join(folder, name), func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
