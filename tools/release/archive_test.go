package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"
)

var program = []member{{"frontier", 0o755, []byte("program")}}

func TestTarKeepsTheProgramRunnable(t *testing.T) {
	var packed bytes.Buffer
	if err := packTar(&packed, "root", program); err != nil {
		t.Fatal(err)
	}
	unzipped, err := gzip.NewReader(&packed)
	if err != nil {
		t.Fatal(err)
	}
	archive := tar.NewReader(unzipped)
	header, err := archive.Next()
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(archive)
	if err != nil || header.Name != "root/frontier" || header.Mode != 0o755 || string(content) != "program" {
		t.Errorf("got %s with mode %o holding %q, error %v", header.Name, header.Mode, content, err)
	}
}

func TestZipHoldsTheProgram(t *testing.T) {
	var packed bytes.Buffer
	if err := packZip(&packed, "root", program); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	if content, err := fs.ReadFile(archive, "root/frontier"); err != nil || string(content) != "program" {
		t.Errorf("got %q, error %v", content, err)
	}
}

func TestWheelVersionsAreOnesThatPythonAccepts(t *testing.T) {
	for version, want := range map[string]string{
		"v1.2.3": "1.2.3", "v1.0.0-rc1": "1.0.0rc1", "v1.2.3-4-g29aec69-dirty": "1.2.3+4.g29aec69.dirty", "29aec69": "0+29aec69", "ci": "0+ci",
	} {
		if got := wheelVersion(version); got != want {
			t.Errorf("%s became %s, not %s", version, got, want)
		}
	}
}

func TestEachTargetHasAWheelWithThePackageAndTheProgram(t *testing.T) {
	for target := range strings.SplitSeq(allTargets, ",") {
		var packed bytes.Buffer
		name, err := packWheel(&packed, os.DirFS("../.."), "v1.2.3", target, program[0])
		if err != nil || !strings.HasPrefix(name, "frontier-1.2.3-py3-none-") || strings.HasSuffix(name, "-any.whl") {
			t.Fatalf("%s: the wheel is %s, error %v", target, name, err)
		}
		wheel, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
		if err != nil {
			t.Fatal(err)
		}
		record, err := fs.ReadFile(wheel, "frontier-1.2.3.dist-info/RECORD")
		for _, needed := range []string{"frontier/bin/frontier", "frontier/__init__.py", "frontier/py.typed"} {
			if _, missing := fs.Stat(wheel, needed); missing != nil || !bytes.Contains(record, []byte(needed+",sha256=")) {
				t.Errorf("%s: %s is not packed and recorded: %v, %v", target, needed, missing, err)
			}
		}
	}
}
