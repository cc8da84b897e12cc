package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func goBlocks(t *testing.T, page string, want int) []block {
	t.Helper()
	blocks := slices.DeleteFunc(blocksOf(t, page), func(b block) bool { return b.language != "go" })
	if len(blocks) != want {
		t.Fatalf("%s has %d blocks of Go, and %d are tested", page, len(blocks), want)
	}
	return blocks
}

// runProgram runs a program in a module of its own, which cannot reach internal packages.
func runProgram(t *testing.T, folder, program string) string {
	t.Helper()
	root, err := filepath.Abs(repository)
	if err != nil {
		t.Fatal(err)
	}
	const module = "github.com/frontier/frontier"
	writeText(t, folder+"/go.mod", strings.Replace(readPage(t, root+"/go.mod"), "module "+module, "module example.com/reader", 1)+
		fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, root))
	writeText(t, folder+"/go.sum", readPage(t, root+"/go.sum"))
	writeText(t, folder+"/main.go", program)
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir, run.Env = folder, append(os.Environ(), "GOWORK=off")
	printed, err := run.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	return string(printed)
}

// checkChoice runs a program on the demo's prices. It must draw a picture, and choose what the command does under these rules.
func checkChoice(t *testing.T, program, rules string) (folder, printed string) {
	t.Helper()
	folder = t.TempDir()
	runShown(t, folder, "demo")
	folder = filepath.Join(folder, "frontier-demo")
	if err := os.Remove(folder + "/frontier.png"); err != nil {
		t.Fatal(err)
	}
	writeText(t, folder+"/bonds.csv", "attribute,group,min,max\nsector,Bonds,0.1,0.3\n")
	writeText(t, folder+"/sectors.csv", regexp.MustCompile(`(?m)^(\w+,\w+),.*$`).ReplaceAllString(readPage(t, folder+"/assets.csv"), "$1"))
	runShown(t, folder, "trace prices.csv --risk-free 2% --pick max-sharpe --out command.json "+rules)
	printed = runProgram(t, folder, program)

	var saved struct {
		Chosen struct{ Weights map[string]float64 }
	}
	if err := json.Unmarshal([]byte(readPage(t, folder+"/command.json")), &saved); err != nil || len(saved.Chosen.Weights) == 0 {
		t.Fatal("the command chose nothing: ", err)
	}
	for asset, weight := range saved.Chosen.Weights {
		if line := fmt.Sprintf("%s %.1f%%", asset, 100*weight); !strings.Contains(printed, line) {
			t.Errorf("%q is not in:\n%s", line, printed)
		}
	}
	if !strings.HasPrefix(readPage(t, folder+"/frontier.png"), "\x89PNG") {
		t.Error("frontier.png is no PNG")
	}
	return folder, printed
}

func TestProgramInReadme(t *testing.T) {
	checkChoice(t, goBlocks(t, readme, 1)[0].text, "")
}

func TestProgramsInGoGuide(t *testing.T) {
	blocks := goBlocks(t, goGuide, 2)
	withRules := regexp.MustCompile(`.*portfolio\.Trace.*`).ReplaceAllLiteralString(goBlocks(t, readme, 1)[0].text, blocks[0].text)
	folder, printed := checkChoice(t, withRules, "--max-weight 20% --assets sectors.csv --limits bonds.csv")
	checkExcerpt(t, blocks[0].output, printed)
	checkPictures(t, goGuide, folder)
	if printed := runProgram(t, t.TempDir(), blocks[1].text); printed != blocks[1].output {
		t.Errorf("the guide shows\n%sbut the program prints\n%s", blocks[1].output, printed)
	}
}
