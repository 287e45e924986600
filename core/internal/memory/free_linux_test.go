package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

type files map[string]string

func (f files) tree() tree {
	system := fstest.MapFS{}
	for name, text := range f {
		system[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return tree{system}
}

const (
	machine   = "MemTotal:  9000 kB\nMemFree:  10 kB\nMemAvailable:  1000 kB\n"
	noLimit   = "9223372036854771712\n"
	version1  = "sys/fs/cgroup/memory"
	slurmJob  = "/slurm/uid_1000/job_7"
	slurmTask = slurmJob + "/step_0/task_0"
)

func TestFree(t *testing.T) {
	cases := map[string]struct {
		files files
		want  float64
	}{
		"nothing tells":     {files{}, math.Inf(1)},
		"the machine alone": {files{"proc/meminfo": machine}, 1024000},
		"version 1, with the limit on Slurm's job": {files{
			"proc/meminfo":                                  machine,
			"proc/self/cgroup":                              "5:cpu,cpuacct:/other\n4:memory:" + slurmTask + "\n0::/\n",
			version1 + "/memory.limit_in_bytes":             noLimit,
			version1 + "/other/memory.limit_in_bytes":       "1\n",
			version1 + slurmJob + "/memory.limit_in_bytes":  "5000\n",
			version1 + slurmJob + "/memory.stat":            "rss 1\ntotal_cache 900\ntotal_rss_huge 7\ntotal_rss 1000\ntotal_shmem 200\n",
			version1 + slurmTask + "/memory.limit_in_bytes": noLimit,
			version1 + slurmTask + "/memory.stat":           "hierarchical_memory_limit 5000\ntotal_rss 300\n",
		}, 3800},
		"version 1, mounted elsewhere with another controller": {files{
			"proc/self/cgroup": "4:cpuset,memory:/a:b\n",
			"proc/self/mountinfo": "30 20 0:9 / /cg/cpu rw - cgroup cgroup rw,cpu\n" +
				"31 20 0:8 / /cg/both rw shared:5 - cgroup cgroup rw,cpuset,memory\n",
			"cg/cpu/a:b/memory.limit_in_bytes":  "1\n",
			"cg/both/a:b/memory.limit_in_bytes": "700\n",
		}, 700},
		"version 1, in a container that mounts only its own group": {files{
			"proc/self/cgroup":                        "4:memory:/docker/c0/inner\n",
			"proc/self/mountinfo":                     "31 20 0:8 /docker/c0 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			version1 + "/memory.limit_in_bytes":       "900\n",
			version1 + "/inner/memory.limit_in_bytes": "600\n",
		}, 600},
		"version 1, with the limit above what the container shows": {files{
			"proc/self/cgroup":                  "4:memory:/pod/c0\n",
			version1 + "/memory.limit_in_bytes": noLimit,
			version1 + "/memory.stat":           "hierarchical_memory_limit 800\ntotal_rss 100\n",
		}, 700},
		"version 2, with the limit two levels up": {files{
			"proc/meminfo":                    machine,
			"proc/self/cgroup":                "0::/a/b/c\n",
			"sys/fs/cgroup/a/memory.max":      "4000\n",
			"sys/fs/cgroup/a/memory.stat":     "anon_thp 5\nanon 1500\nfile 2000\nshmem 500\n",
			"sys/fs/cgroup/a/b/memory.max":    "3000\n",
			"sys/fs/cgroup/a/b/c/memory.max":  "max\n",
			"sys/fs/cgroup/a/b/c/memory.stat": "anon 100\n",
		}, 2000},
		"version 2, in a namespace":               {files{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "4000\n"}, 4000},
		"a group with more room than the machine": {files{"proc/meminfo": machine, "sys/fs/cgroup/memory.max": "9999999\n"}, 1024000},
		"files that make no sense": {files{
			"proc/meminfo":             "MemAvailable: NaN kB\n",
			"proc/self/cgroup":         "memory\n::\n0::../..\n4:memory:\n",
			"proc/self/mountinfo":      " - \n1 2 - cgroup2\n",
			"sys/fs/cgroup/memory.max": "",
		}, math.Inf(1)},
	}
	for name, c := range cases {
		if got := c.files.tree().free(); got != c.want {
			t.Errorf("%s: %v bytes are free, want %v", name, got, c.want)
		}
	}
}

func TestUnmapped(t *testing.T) {
	none, status := math.Inf(1), files{"proc/self/status": "VmPeak:\t 99 kB\nVmSize:\t    10 kB\nVmData:\t 2 kB\n"}.tree()
	for _, c := range [][3]float64{{none, none, none}, {20000, none, 9760}, {none, 3000, 952}, {10000, 3000, -240}} {
		if got := status.unmapped(c[0], c[1]); got != c[2] {
			t.Errorf("limits of %v and %v leave %v, want %v", c[0], c[1], got, c[2])
		}
	}
}
