package main

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	repository = "../.."
	readme     = repository + "/README.md"
	goGuide    = repository + "/docs/guides/go.md"
)

var update = flag.Bool("update", false, "rewrite docs/flags.md and the pictures in the manual")

var (
	fence        = regexp.MustCompile("(?s)```(\\w*) ?(\\S*)\n(.*?)```(\n\n```text\n(.*?)```)?")
	link         = regexp.MustCompile(`(!?)\[[^]]*]\(([^)# ]*)#?([^) ]*)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	shownCommand = regexp.MustCompile(`(?m)^\s*(cd|frontier) (.*)$`)
	shellWord    = regexp.MustCompile(`#.*|(?:"[^"]*"|'[^']*'|[^\s"']+)+`)
	statusRemark = regexp.MustCompile(`# exits (\d+)`)
)

// block is a fenced block of a page. Its fence may name a file after the language, and a text block straight after it is its output.
type block struct{ language, file, text, output string }

func pages(t *testing.T) []string {
	t.Helper()
	reference, err1 := filepath.Glob(repository + "/docs/*.md")
	guides, err2 := filepath.Glob(repository + "/docs/guides/*.md")
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	return slices.Concat(reference, guides, []string{readme})
}

func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func writeText(t *testing.T, file, text string) {
	t.Helper()
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func blocksOf(t *testing.T, page string) (blocks []block) {
	t.Helper()
	for _, m := range fence.FindAllStringSubmatch(readPage(t, page), -1) {
		blocks = append(blocks, block{language: m[1], file: m[2], text: m[3], output: m[5]})
	}
	return blocks
}

// TestDocsCommands follows each page in a folder that holds only testdata. It saves the files that the page shows, or
// compares them if they exist, and runs its frontier commands. A command must succeed, unless its line ends in "# exits N".
func TestDocsCommands(t *testing.T) {
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			if err := os.CopyFS(folder+"/testdata", os.DirFS(repository+"/testdata")); err != nil {
				t.Fatal(err)
			}
			for _, b := range blocksOf(t, page) {
				if b.language == "sh" {
					folder = runBlock(t, folder, b)
				} else if b.file != "" {
					saveOrCompare(t, filepath.Join(folder, b.file), b.text)
				}
			}
			if name := filepath.Base(page); name != filepath.Base(goGuide) && name != "python.md" { // whose programs draw their pictures
				checkPictures(t, page, folder)
			}
		})
	}
}

// runBlock returns the folder in which the block's commands end.
func runBlock(t *testing.T, folder string, b block) string {
	t.Helper()
	var printed string
	for _, line := range shownCommand.FindAllStringSubmatch(strings.ReplaceAll(b.text, "\\\n", " "), -1) {
		if line[1] == "cd" {
			folder = filepath.Join(folder, line[2])
		} else {
			printed = runShown(t, folder, line[2])
		}
	}
	checkExcerpt(t, b.output, printed)
	return folder
}

func saveOrCompare(t *testing.T, file, shown string) {
	t.Helper()
	if _, err := os.Stat(file); err == nil {
		checkExcerpt(t, shown, readPage(t, file))
	} else {
		writeText(t, file, shown)
	}
}

// checkExcerpt finds each line of shown in whole, in order. It ignores spacing, and "..." stands for lines left out.
func checkExcerpt(t *testing.T, shown, whole string) {
	t.Helper()
	rest := strings.Split(whole, "\n")
	for line := range strings.Lines(shown) {
		words := strings.Fields(line)
		if len(words) == 0 || words[0] == "..." {
			continue
		}
		k := slices.IndexFunc(rest, func(s string) bool { return slices.Equal(strings.Fields(s), words) })
		if k < 0 {
			t.Errorf("the page shows %q, which is not in its place in:\n%s", line, whole)
			return
		}
		rest = rest[k+1:]
	}
}

// checkPictures makes sure that the page's own commands draw each picture that it shows.
func checkPictures(t *testing.T, page, folder string) {
	t.Helper()
	for _, m := range link.FindAllStringSubmatch(readPage(t, page), -1) {
		if m[1] != "!" {
			continue
		}
		picture, err := os.ReadFile(filepath.Join(folder, filepath.Base(m[2])))
		if err != nil {
			t.Errorf("no command of the page draws %s", m[2])
		} else if *update {
			writeText(t, filepath.Join(filepath.Dir(page), m[2]), string(picture))
		}
	}
}

func runShown(t *testing.T, folder, line string) string {
	t.Helper()
	var args []string
	for _, word := range shellWord.FindAllString(line, -1) {
		if matches, _ := fs.Glob(os.DirFS(folder), word); strings.Contains(word, "*") && matches != nil {
			args = append(args, matches...)
		} else if word[0] != '#' {
			args = append(args, strings.NewReplacer(`"`, "", "'", "").Replace(word))
		}
	}
	want := "0"
	if remark := statusRemark.FindStringSubmatch(line); remark != nil {
		want = remark[1]
	}
	command := exec.Command("frontier", args...)
	command.Dir = folder
	printed, err := command.CombinedOutput()
	if strconv.Itoa(statusOf(err)) != want {
		t.Errorf("frontier %s: exit status %d, not %s\n%s", line, statusOf(err), want, printed)
	}
	return string(printed)
}

func TestDocsLinks(t *testing.T) {
	for _, page := range pages(t) {
		for _, m := range link.FindAllStringSubmatch(readPage(t, page), -1) {
			if strings.Contains(m[2], "://") {
				continue
			}
			target := page
			if m[2] != "" {
				target = filepath.Join(filepath.Dir(page), m[2])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if m[3] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(readPage(t, target), -1), func(h []string) bool {
				return strings.ToLower(strings.NewReplacer(" ", "-", ",", "", "?", "").Replace(h[1])) == m[3]
			}) {
				t.Errorf("%s: %s has no heading %s", page, target, m[3])
			}
		}
	}
}
