package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

const repository = "../.."

var (
	shellBlock   = regexp.MustCompile("(?s)```sh\n(.*?)```")
	goBlock      = regexp.MustCompile("(?s)```go\n(package main\n.*?)```")
	shownCommand = regexp.MustCompile(`(?m)^\s*(?:frontier|go run \./cmd/frontier) (.*)$`)
	shellWord    = regexp.MustCompile(`#.*|(?:"[^"]*"|'[^']*'|[^\s"']+)+`)
	statusRemark = regexp.MustCompile(`# exits (\d+)`)
)

func pages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	return append(pages, repository+"/README.md")
}

func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// TestCommandsInDocs runs the frontier commands in each page's sh blocks, in order, in a folder that holds
// testdata and the demo's files. A command must succeed, unless its line ends in "# exits N".
func TestCommandsInDocs(t *testing.T) {
	model := t.TempDir()
	runShown(t, model, "demo")
	if err := os.CopyFS(model+"/testdata", os.DirFS(repository+"/testdata")); err != nil {
		t.Fatal(err)
	}
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			if err := os.CopyFS(folder, os.DirFS(model)); err != nil {
				t.Fatal(err)
			}
			for _, block := range shellBlock.FindAllStringSubmatch(readPage(t, page), -1) {
				for _, line := range shownCommand.FindAllStringSubmatch(strings.ReplaceAll(block[1], "\\\n", " "), -1) {
					runShown(t, folder, line[1])
				}
			}
		})
	}
}

func runShown(t *testing.T, folder, line string) {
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
	if printed, err := command.CombinedOutput(); strconv.Itoa(statusOf(err)) != want {
		t.Errorf("frontier %s: exit status %d, not %s\n%s", line, statusOf(err), want, printed)
	}
}

// TestProgramInReadme compiles and runs the README's Go program. Its two assets are uncorrelated, so the least
// risk holds them in inverse proportion to their variances, and the greatest return holds the first alone.
func TestProgramInReadme(t *testing.T) {
	program := goBlock.FindStringSubmatch(readPage(t, repository+"/README.md"))
	if program == nil {
		t.Fatal("the README has no Go program")
	}
	source := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(source, []byte(program[1]), 0o666); err != nil {
		t.Fatal(err)
	}
	printed, err := exec.CommandContext(t.Context(), "go", "run", source).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	for _, corner := range []string{"return 0.060, volatility 0.089, weights [0.20 0.80]", "return 0.100, volatility 0.200, weights [1.00 0.00]"} {
		if !strings.Contains(string(printed), corner) {
			t.Errorf("%q is not in:\n%s", corner, printed)
		}
	}
}

func TestEveryCommandHasAnExampleAndEveryFlagIsInDocs(t *testing.T) {
	var manual string
	for _, page := range pages(t) {
		manual += readPage(t, page)
	}
	for _, cmd := range newRoot().Commands() {
		if !strings.Contains(cmd.Example, "frontier "+cmd.Name()) {
			t.Errorf("%s has no example in its help", cmd.Name())
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !regexp.MustCompile(`--` + f.Name + `[^a-z-]`).MatchString(manual) {
				t.Errorf("%s --%s is in no page", cmd.Name(), f.Name)
			}
		})
	}
}
