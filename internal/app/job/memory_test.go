package job

import (
	"testing"
	"testing/fstest"
)

func TestDefaultMemoryObeysEveryControlGroup(t *testing.T) {
	const unlimited, task = "9223372036854771712\n", "/slurm/uid_7/job_42/step_0/task_0"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no group": {nil, 4 << 20},
		"Slurm, version 1": {map[string]string{
			"proc/self/cgroup":                                              "5:cpu,cpuacct:/other\n4:memory:" + task + "\n0::/system.slice\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":                    unlimited,
			"sys/fs/cgroup/memory/other/memory.limit_in_bytes":              "2\n",
			"sys/fs/cgroup/memory/slurm/uid_7/job_42/memory.limit_in_bytes": "6000\n",
			"sys/fs/cgroup/memory" + task + "/memory.limit_in_bytes":        unlimited,
		}, 3000},
		"Slurm, version 2": {map[string]string{
			"proc/self/cgroup": "0::" + task + "\n",
			"sys/fs/cgroup/slurm/uid_7/job_42/memory.max":  "6000\n",
			"sys/fs/cgroup/slurm/uid_7/job_42/memory.high": "5000\n",
			"sys/fs/cgroup" + task + "/memory.max":         "max\n",
		}, 2500},
		"a container": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/docker/f00\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "6000\n",
		}, 3000},
		"a subgroup in a container, mounted elsewhere": {map[string]string{
			"proc/self/cgroup":                      "4:cpuset,memory:/docker/f00/job\n",
			"proc/self/mountinfo":                   "\n30 25 0:26 /docker/f00 /groups/both rw shared:9 - cgroup cgroup rw,cpuset,memory\n",
			"groups/both/memory.limit_in_bytes":     "6000\n",
			"groups/both/job/memory.limit_in_bytes": "4000\n",
		}, 2000},
	} {
		system := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 16384 kB\nMemAvailable: 8192 kB\n")}}
		for path, text := range c.files {
			system[path] = &fstest.MapFile{Data: []byte(text)}
		}
		got := defaultMemory(system)
		if got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
