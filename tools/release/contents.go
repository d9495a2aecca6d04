package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	command     = "./cmd/faultline"
	versionName = "github.com/faultline-eda/faultline/internal/app/job.released"
)

// output runs a program with some more environment, and returns its standard output.
func output(ctx context.Context, env []string, program string, args ...string) ([]byte, error) {
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &messages
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, bytes.TrimSpace(messages.Bytes()))
	}
	return out, nil
}

// environment asks for a static binary that runs on the oldest processors of its kind.
func environment(system, arch string) []string {
	return []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch, "GOAMD64=v1", "GOARM64=v8.0"}
}

func (r *release) compile(ctx context.Context, system, arch string) ([]byte, error) {
	folder, err := os.MkdirTemp("", "faultline-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "faultline")
	if _, err := output(ctx, environment(system, arch), "go", "build", "-trimpath", "-buildvcs=false",
		"-ldflags=-s -w -X "+versionName+"="+r.version, "-o", path, command); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// gather collects all but the binaries.
func (r *release) gather(ctx context.Context, targets []string) error {
	r.completions = map[string][]byte{}
	for shell := range completionPaths {
		var err error
		r.completions[shell], err = output(ctx, environment("", ""), "go", "run", "-trimpath", command, "completion", shell)
		if err != nil {
			return err
		}
	}
	manual, err := readManual(ctx)
	if err != nil {
		return err
	}
	text, err := notices(ctx, targets)
	r.documents = slices.Concat(manual, []file{{path: "THIRD-PARTY-LICENSES", data: text}})
	return err
}

// manualPaths include the sources that define the JSON fields and the plugin's calls, since the manual does not repeat those.
var manualPaths = []string{
	"LICENSE", "README.md", "DEVELOPERS.md", "docs", "examples",
	"plugin/api", ":!plugin/api/*_test.go", "plugin/proto/faultline",
}

// readManual reads only the files that git tracks.
func readManual(ctx context.Context) (manual []file, err error) {
	tracked, err := output(ctx, nil, "git", append([]string{"ls-files", "-z", "--format=%(objectmode) %(path)"}, manualPaths...)...)
	if err != nil {
		return nil, err
	}
	for entry := range strings.SplitSeq(strings.TrimSuffix(string(tracked), "\x00"), "\x00") {
		mode, path, _ := strings.Cut(entry, " ")
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		manual = append(manual, file{path, data, mode == "100755"})
	}
	return manual, nil
}

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)`)

// notices joins the licences of Go and of the modules that are linked in, which ask to go with a binary.
func notices(ctx context.Context, targets []string) ([]byte, error) {
	root, err := output(ctx, nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	folders := map[string]string{"The Go standard library": strings.TrimSpace(string(root))}
	for _, target := range targets {
		system, arch, _ := strings.Cut(target, "/")
		modules, err := output(ctx, environment(system, arch), "go", "list", "-deps",
			"-f", "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}", command)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(string(modules)) {
			name, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
			folders[name] = folder
		}
	}
	text := []byte("faultline includes the following, unchanged. \"go mod download MODULE@VERSION\" fetches the source of a module.\n")
	for _, name := range slices.Sorted(maps.Keys(folders)) {
		entries, _ := os.ReadDir(folders[name])
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.IsDir() || !noticeName.MatchString(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no licence in %s", name, folders[name])
		}
		for _, entry := range entries {
			notice, err := os.ReadFile(filepath.Join(folders[name], entry.Name()))
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "\n==== %s: %s\n\n%s", name, entry.Name(), notice)
		}
	}
	return text, nil
}
