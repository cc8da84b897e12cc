package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestRoomUnderEachLimit(t *testing.T) {
	none := math.Inf(1)
	for name, c := range map[string]struct {
		files             map[string]string
		physical, address float64
	}{
		"nothing known": {nil, none, none},
		"machine": {map[string]string{"proc/meminfo": "MemTotal: 9 kB\nMemAvailable:   4 kB\n",
			"proc/self/limits": "Max address space  unlimited  unlimited  bytes\nMax file locks 7 7\n"}, 4096, none},
		"ulimit": {map[string]string{"proc/self/limits": "Limit\nMax address space  5000  unlimited  bytes\n", "proc/self/status": "VmSize:\t 1 kB\n"}, none, 3976},
		"a group above": {map[string]string{"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max": "900\n", "sys/fs/cgroup/job/memory.stat": "anon 100\nfile 700\n"}, 800, none},
		"version 1 in a container": {map[string]string{"proc/self/cgroup": "3:cpu:/x\n2:memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "600\n", "sys/fs/cgroup/memory/memory.stat": "rss 1\ntotal_rss 50\n"}, 550, none},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if s := (system{root}); s.physicalRoom() != c.physical || s.addressRoom() != c.address {
			t.Errorf("%s: got %v and %v", name, s.physicalRoom(), s.addressRoom())
		}
	}
}
