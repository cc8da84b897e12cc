package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const unknown = "–"

// markdown lays out a table whose first row is its header, with all columns but the first on the right.
func markdown(rows [][]string) string {
	var text strings.Builder
	for i, row := range rows {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			text.WriteString("|---" + strings.Repeat("|--:", len(row)-1) + "|\n")
		}
	}
	return text.String()
}

// figure shows a positive measurement to at least three digits. Anything else was not measured.
func figure(v float64) string {
	if !(v > 0) || math.IsInf(v, 0) {
		return unknown
	}
	return strconv.FormatFloat(v, 'f', max(2-int(math.Floor(math.Log10(v))), 0), 64)
}

func machine() string {
	processor := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
			processor = strings.TrimSpace(string(name[1]))
		}
	}
	return fmt.Sprintf("%s, %d cores, %s kernels; %s on %s.", processor, runtime.GOMAXPROCS(0), kernel.InstructionSet(), runtime.Version(), runtime.GOOS)
}
