// Release builds the archives of the frontier command, and the wheels of the Python package. Run it from the root of the repository:
//
//	go run ./tools/release [-version v1.0.0] [-out dist] [-targets linux/amd64,darwin/arm64]
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	version := flag.String("version", "", "the version to stamp (default: what git describe says)")
	folder := flag.String("out", "dist", "the folder for the archives")
	targets := flag.String("targets", allTargets, "the systems to build for")
	nativeWheel := flag.Bool("native-wheel", false, "build only this machine's wheel, as pip install ./python does")
	flag.Parse()
	log.SetFlags(0)
	if *version == "" {
		described, err := exec.Command("git", "describe", "--tags", "--always", "--dirty").Output()
		if err != nil && !*nativeWheel {
			log.Fatalf("git cannot describe this checkout (%v); pass -version", err)
		}
		*version = cmp.Or(strings.TrimSpace(string(described)), "unknown")
	}
	if *nativeWheel {
		*targets = runtime.GOOS + "/" + runtime.GOARCH
	}
	if err := release(*version, *folder, strings.Split(*targets, ","), *nativeWheel); err != nil {
		log.Fatal(err)
	}
}

func release(version, folder string, targets []string, wheelOnly bool) error {
	repository := os.DirFS(".")
	manual, err := readManual(repository)
	if err != nil {
		return fmt.Errorf("%w; run this from the root of the repository", err)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums []byte
	save := func(name string, content *bytes.Buffer) error {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content.Bytes()), name)
		fmt.Println(filepath.Join(folder, name))
		return os.WriteFile(filepath.Join(folder, name), content.Bytes(), 0o666)
	}
	for _, target := range targets {
		system, processor, ok := strings.Cut(target, "/")
		if !ok {
			return fmt.Errorf("the target %q is not of the form linux/amd64", target)
		}
		program, err := build(version, system, processor)
		if err != nil {
			return fmt.Errorf("building for %s: %w", target, err)
		}
		root := fmt.Sprintf("frontier-%s-%s-%s", version, system, processor)
		name, pack := root+".tar.gz", packTar
		if system == "windows" {
			name, pack, program.name = root+".zip", packZip, program.name+".exe"
		}
		var archive, wheel bytes.Buffer
		wheelName, err := packWheel(&wheel, repository, version, target, program)
		if err == nil && (wheelOnly || platforms[target] != "") {
			err = save(wheelName, &wheel)
		}
		if err != nil || wheelOnly {
			return err
		}
		if err := pack(&archive, root, append([]member{program}, manual...)); err != nil {
			return err
		}
		if err := save(name, &archive); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o666)
}

// readManual gathers the licence, the pages, and the example files that the pages use.
func readManual(repository fs.FS) (members []member, err error) {
	for _, root := range []string{"LICENSE", "README.md", "docs", "testdata"} {
		err = errors.Join(err, fs.WalkDir(repository, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(repository, name)
			members = append(members, member{name, 0o644, content})
			return err
		}))
	}
	return members, err
}

func build(version, system, processor string) (program member, err error) {
	scratch, err := os.MkdirTemp("", "frontier-release-")
	if err != nil {
		return member{}, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	binary := filepath.Join(scratch, "frontier")
	compile := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", binary, "./cmd/frontier")
	compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	compile.Stderr = os.Stderr
	if err := compile.Run(); err != nil {
		return member{}, err
	}
	content, err := os.ReadFile(binary)
	return member{"frontier", 0o755, content}, err
}
