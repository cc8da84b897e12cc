package main

import (
	"encoding/json"
	"fmt"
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

// TestProgramInReadme runs the README's first Go program in a module of its own, which cannot reach internal packages.
// It must choose what the command chooses.
func TestProgramInReadme(t *testing.T) {
	program := goBlock.FindStringSubmatch(readPage(t, repository+"/README.md"))
	if program == nil {
		t.Fatal("the README has no Go program")
	}
	root, err := filepath.Abs(repository)
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	runShown(t, folder, "demo")
	folder = filepath.Join(folder, "frontier-demo")
	if err := os.RemoveAll(folder + "/frontier.png"); err != nil {
		t.Fatal(err)
	}
	runShown(t, folder, "trace prices.csv --risk-free 2% --pick max-sharpe --out command.json")

	const module = "github.com/frontier/frontier"
	needs := strings.Replace(readPage(t, root+"/go.mod"), "module "+module, "module example.com/reader", 1) +
		fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, root)
	for name, text := range map[string]string{"main.go": program[1], "go.mod": needs, "go.sum": readPage(t, root+"/go.sum")} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir, run.Env = folder, append(os.Environ(), "GOWORK=off")
	printed, err := run.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}

	var saved struct {
		Chosen struct{ Weights map[string]float64 }
	}
	if err := json.Unmarshal([]byte(readPage(t, folder+"/command.json")), &saved); err != nil || len(saved.Chosen.Weights) == 0 {
		t.Fatal("the command chose nothing: ", err)
	}
	for asset, weight := range saved.Chosen.Weights {
		if line := fmt.Sprintf("%s %.1f%%", asset, 100*weight); !strings.Contains(string(printed), line) {
			t.Errorf("%q is not in:\n%s", line, printed)
		}
	}
	if !strings.HasPrefix(readPage(t, folder+"/frontier.png"), "\x89PNG") {
		t.Error("frontier.png is no PNG")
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
