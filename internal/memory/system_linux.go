package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

func physicalRoom() float64 { return system{os.DirFS("/")}.physicalRoom() }
func addressRoom() float64  { return system{os.DirFS("/")}.addressRoom() }

// system reads the kernel's accounts under a root.
type system struct{ root fs.FS }

// number returns the number that follows a label at the start of a line, or otherwise if there is none.
func (s system) number(file, label string, otherwise float64) float64 {
	text, _ := fs.ReadFile(s.root, file)
	_, rest, _ := strings.Cut("\n"+string(text), "\n"+label)
	for word := range strings.FieldsSeq(rest) {
		if v, err := strconv.ParseFloat(word, 64); err == nil {
			return v
		}
		break
	}
	return otherwise
}

// addressRoom is what ulimit -v leaves.
func (s system) addressRoom() float64 {
	return s.number("proc/self/limits", "Max address space", math.Inf(1)) - 1024*s.number("proc/self/status", "VmSize:", 0)
}

// physicalRoom is what the machine has available, within the limits of the process's control groups and those above
// them. Containers and Slurm set these.
func (s system) physicalRoom() float64 {
	room := 1024 * s.number("proc/meminfo", "MemAvailable:", math.Inf(1))
	groups, _ := fs.ReadFile(s.root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, limit, used := "sys/fs/cgroup", "memory.max", "anon "
		if controllers == "memory" { // version 1
			mount, limit, used = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "
		} else if controllers != "" {
			continue
		}
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			room = min(room, s.number(dir+"/"+limit, "", math.Inf(1))-s.number(dir+"/memory.stat", used, 0))
		}
	}
	return room
}
