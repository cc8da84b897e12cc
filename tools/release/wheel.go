package main

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

// platforms are the wheels' tags. The program is linked statically, so one wheel serves glibc and musl.
var platforms = map[string]string{
	"linux/amd64":   "manylinux2014_x86_64.musllinux_1_1_x86_64",
	"linux/arm64":   "manylinux2014_aarch64.musllinux_1_1_aarch64",
	"darwin/amd64":  "macosx_12_0_x86_64",
	"darwin/arm64":  "macosx_12_0_arm64",
	"windows/amd64": "win_amd64",
	"windows/arm64": "win_arm64",
}

const wheelMetadata = `Metadata-Version: 2.4
Name: frontier
Version: %s
Summary: Exact efficient frontiers and parametric quadratic programs, for pandas, NumPy and cvxpy
License-Expression: BSD-3-Clause
License-File: LICENSE
Requires-Python: >=3.10
Requires-Dist: numpy>=1.23
Requires-Dist: pandas>=1.5
Provides-Extra: cvxpy
Requires-Dist: cvxpy>=1.5; extra == "cvxpy"
`

// wheelVersion turns a version into one that Python accepts. What is not a release's number becomes a local label.
func wheelVersion(version string) string {
	parts := regexp.MustCompile(`^(?:v?(\d+(?:\.\d+)+)(?:-?((?:a|b|rc)\d+))?\b)?(.*)`).FindStringSubmatch(version)
	public := cmp.Or(parts[1], "0") + parts[2]
	if label := regexp.MustCompile(`[a-z0-9]+`).FindAllString(strings.ToLower(parts[3]), -1); label != nil {
		return public + "+" + strings.Join(label, ".")
	}
	return public
}

// packWheel writes the Python package with the program inside, and returns the name that the file must have.
func packWheel(w io.Writer, repository fs.FS, version, target string, program member) (string, error) {
	const source = "python/src/"
	names, err := fs.Glob(repository, source+"frontier/*.py")
	if err != nil {
		return "", err
	}
	version = wheelVersion(version)
	info := "frontier-" + version + ".dist-info/"
	members := []member{{"frontier/bin/" + program.name, program.mode, program.content}}
	for _, name := range slices.Concat(names, []string{source + "frontier/py.typed", "LICENSE"}) {
		content, err := fs.ReadFile(repository, name)
		if err != nil {
			return "", err
		}
		inside, isSource := strings.CutPrefix(name, source)
		if !isSource {
			inside = info + "licenses/" + name
		}
		members = append(members, member{inside, 0o644, content})
	}

	platform := cmp.Or(platforms[target], "any") // Other systems get a wheel only by building their own.
	description := []byte("Wheel-Version: 1.0\nGenerator: frontier\nRoot-Is-Purelib: false\n")
	for tag := range strings.SplitSeq(platform, ".") {
		description = fmt.Appendf(description, "Tag: py3-none-%s\n", tag)
	}
	members = append(members,
		member{info + "METADATA", 0o644, fmt.Appendf(nil, wheelMetadata, version)},
		member{info + "WHEEL", 0o644, description},
		member{info + "entry_points.txt", 0o644, []byte("[console_scripts]\nfrontier = frontier.__main__:main\n")})
	var record []byte
	for _, m := range members {
		sum := sha256.Sum256(m.content)
		record = fmt.Appendf(record, "%s,sha256=%s,%d\n", m.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(m.content))
	}
	members = append(members, member{info + "RECORD", 0o644, append(record, info+"RECORD,,\n"...)})
	return fmt.Sprintf("frontier-%s-py3-none-%s.whl", version, platform), packZip(w, "", members)
}
