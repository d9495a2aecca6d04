package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

// run returns what a system tool prints. Without the tool the test skips, unless FAULTLINE_NO_SKIP is set.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) && os.Getenv("FAULTLINE_NO_SKIP") == "" {
		t.Skipf("%s is missing", program)
	}
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

func sample(t *testing.T, system string) []file {
	r := release{
		version: "v1.2.3-rc.1", maintainer: "The faultline authors", date: time.Unix(1e9, 0).UTC(),
		documents:   []file{{"LICENSE", []byte("terms"), false}, {"examples/yosys/run.sh", []byte("script"), true}},
		completions: map[string][]byte{"bash": []byte("b"), "zsh": []byte("z"), "fish": []byte("f")},
	}
	made, err := r.packages(system, "amd64", []byte("program"))
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func wantFile(t *testing.T, files fs.FS, path, text string, executable bool) {
	t.Helper()
	data, err := fs.ReadFile(files, path)
	if err != nil {
		t.Fatal(err)
	}
	if info, _ := fs.Stat(files, path); string(data) != text || (info.Mode()&0o100 != 0) != executable {
		t.Errorf("%s has mode %v and holds %q", path, info.Mode(), data)
	}
}

func TestSystemToolsUnpackThePackages(t *testing.T) {
	dir := t.TempDir()
	if err := publish(dir, sample(t, "linux")); err != nil {
		t.Fatal(err)
	}
	const name, deb = "faultline_1.2.3-rc.1_linux_amd64", "faultline_1.2.3~rc.1_amd64.deb"
	run(t, dir, "sha256sum", "-c", "SHA256SUMS")
	run(t, dir, "tar", "xzf", name+".tar.gz")
	wantFile(t, os.DirFS(dir), name+"/faultline", "program", true)
	wantFile(t, os.DirFS(dir), name+"/completions/faultline.zsh", "z", false)

	run(t, dir, "dpkg-deb", "--raw-extract", deb, "root")
	root := filepath.Join(dir, "root")
	run(t, root, "md5sum", "-c", "DEBIAN/md5sums")
	wantFile(t, os.DirFS(root), "usr/bin/faultline", "program", true)
	wantFile(t, os.DirFS(root), "usr/share/doc/faultline/copyright", "terms", false)
	wantFile(t, os.DirFS(root), "usr/share/doc/faultline/examples/yosys/run.sh", "script", true)
	wantFile(t, os.DirFS(root), "usr/share/fish/vendor_completions.d/faultline.fish", "f", false)
	version := strings.TrimSpace(run(t, dir, "dpkg-deb", "--field", deb, "Version"))
	run(t, dir, "dpkg", "--compare-versions", version, "lt", "1.2.3")
}

func TestTheInstalledManualHasAllThatItLinksTo(t *testing.T) {
	t.Chdir(strings.TrimSpace(run(t, ".", "git", "rev-parse", "--show-toplevel")))
	manual, err := readManual(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	installed := fstest.MapFS{}
	for _, f := range (&release{documents: manual}).installed(nil) {
		installed[f.path] = &fstest.MapFile{Data: f.data}
	}
	localLink, links := regexp.MustCompile(`\]\(([^)#:]+)[)#]`), 0
	for name, f := range installed {
		if path.Ext(name) != ".md" {
			continue
		}
		for _, link := range localLink.FindAllSubmatch(f.Data, -1) {
			links++
			_, err := fs.Stat(installed, path.Join(path.Dir(name), string(link[1])))
			if err != nil {
				t.Errorf("%s links to %s, which is not in the package", name, link[1])
			}
		}
	}
	if links == 0 {
		t.Error("the manual has no links")
	}
}

func TestWindowsGetsAZip(t *testing.T) {
	data := sample(t, "windows")[0].data
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	wantFile(t, files, "faultline_1.2.3-rc.1_windows_amd64/faultline.exe", "program", true)
}

func TestPackagesRepeat(t *testing.T) {
	first := sample(t, "linux")
	for range 5 {
		if !reflect.DeepEqual(first, sample(t, "linux")) {
			t.Fatal("the same files gave other bytes")
		}
	}
}

func TestBadRequests(t *testing.T) {
	for _, c := range [][4]string{
		{"1.2.3", "A", "linux/amd64", "version"},
		{"v1.2.3 -X a=b", "A", "linux/amd64", "version"},
		{"v1.2.3", "A\nDepends: b", "linux/amd64", "maintainer"},
		{"v1.2.3", "A", "linux", "target"},
	} {
		r := release{version: c[0], maintainer: c[1]}
		if err := r.check([]string{c[2]}); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%q gave %v", c, err)
		}
	}
}
