// Api fails if a released name, field or method is gone or has changed its type. Run it from the top of the module:
//
//	go run ./tools/api
//
// At a release, "go run ./tools/api -list" prints the new content of released.txt.
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

//go:embed released.txt
var released string

func main() {
	log.SetFlags(0)
	list := flag.Bool("list", false, "print what is exported now")
	flag.Parse()
	packages, err := publicPackages()
	if err != nil {
		log.Fatal(err)
	}
	promised := strings.Split(strings.TrimSpace(strings.ReplaceAll(released, "\r", "")), "\n")
	if *list {
		fmt.Println(strings.Join(describe(packages, promised), "\n"))
	} else if broken := breaks(packages, promised); len(broken) > 0 {
		log.Fatalf("programs written against the release would break:\n%s", strings.Join(broken, "\n"))
	}
}

// publicPackages compiles the packages that another module can import, and loads their types.
func publicPackages() ([]*types.Package, error) {
	cmd := exec.Command("go", "list", "-export", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}} {{.Export}}{{end}}`, "./...")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	compiled := map[string]string{}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var packages []*types.Package
	for line := range strings.Lines(string(out)) {
		path, file, found := strings.Cut(strings.TrimSpace(line), " ")
		if !found || slices.Contains(strings.Split(path, "/"), "internal") {
			continue
		}
		compiled[path] = file
		p, err := loader.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// breaks lists the promised lines that no longer hold, each with what stands in its place.
func breaks(packages []*types.Package, promised []string) (broken []string) {
	now := map[string]string{}
	for _, line := range describe(packages, promised) {
		name, what, _ := strings.Cut(line, ": ")
		now[name] = what
	}
	for _, line := range promised {
		switch name, what, _ := strings.Cut(line, ": "); now[name] {
		case what:
		case "":
			broken = append(broken, name+" is gone")
		default:
			broken = append(broken, fmt.Sprintf("%s was %s, and is now %s", name, what, now[name]))
		}
	}
	return broken
}
