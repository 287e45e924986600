package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// systemFree returns the bytes that the machine and the control groups leave, or +Inf if none tells.
func systemFree() float64 { return tree{os.DirFS("/")}.free() }

// tree is a file system that holds proc and the control groups.
type tree struct{ fs.FS }

// hierarchy says how one version of control groups names things.
type hierarchy struct {
	fileSystem string
	controller string   // in /proc/self/cgroup and in the options of the mount; version 2 names none
	usualPlace string   // where it is mounted, if /proc/self/mountinfo does not say
	limit      string   // the file with the limit of a group
	held       []string // the lines of memory.stat that count memory which the kernel cannot simply drop
}

var hierarchies = []hierarchy{
	{"cgroup", "memory", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", []string{"total_rss ", "total_shmem "}},
	{"cgroup2", "", "/sys/fs/cgroup", "memory.max", []string{"anon ", "shmem "}},
}

func (t tree) free() float64 {
	free := math.Inf(1)
	if kilobytes, found := t.number("/proc/meminfo", "MemAvailable:"); found {
		free = 1024 * kilobytes
	}
	for _, h := range hierarchies {
		// A limit on any group above ours binds too. Slurm sets one on the job, and runs us two levels below.
		mount, group := t.locate(h)
		for ; group != "/"; group = path.Dir(group) {
			free = min(free, t.leftIn(mount+group, h))
		}
		free = min(free, t.leftIn(mount, h))
	}
	return free
}

// leftIn returns what the limit of one group leaves.
func (t tree) leftIn(folder string, h hierarchy) float64 {
	left := math.Inf(1)
	if limit, found := t.number(folder+"/"+h.limit, ""); found {
		left = limit
	}
	// Version 1 also tells the least limit of the groups above, which a container may hide.
	if limit, found := t.number(folder+"/memory.stat", "hierarchical_memory_limit "); found {
		left = min(left, limit)
	}
	for _, label := range h.held {
		held, _ := t.number(folder+"/memory.stat", label)
		left -= held
	}
	return left
}

// locate returns where a hierarchy is mounted, and the clean path from there to our group.
func (t tree) locate(h hierarchy) (mount, group string) {
	group = "/"
	for line := range strings.Lines(t.text("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), h.controller) {
			group = path.Join("/", fields[2])
		}
	}
	mount = h.usualPlace
	for line := range strings.Lines(t.text("/proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.fileSystem {
			continue
		}
		if h.controller != "" && !slices.Contains(strings.Split(kind[2], ","), h.controller) {
			continue
		}
		// A container mounts only a part of the hierarchy.
		root := strings.TrimSuffix(place[3], "/")
		mount = place[4]
		if below, inside := strings.CutPrefix(group+"/", root+"/"); inside {
			return mount, path.Join("/", below)
		}
	}
	return mount, group
}

// text returns the contents of a file, or nothing.
func (t tree) text(name string) string {
	data, _ := fs.ReadFile(t.FS, strings.TrimPrefix(path.Clean(name), "/"))
	return string(data)
}

// number returns the number that follows label at the start of a line of a file.
func (t tree) number(name, label string) (value float64, found bool) {
	for line := range strings.Lines(t.text(name)) {
		if rest, found := strings.CutPrefix(line, label); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			if count, err := strconv.ParseUint(word, 10, 64); err == nil {
				return float64(count), true
			}
		}
	}
	return 0, false
}
