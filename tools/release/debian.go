package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/goreleaser/nfpm/v2"
	"github.com/goreleaser/nfpm/v2/deb"
	"github.com/goreleaser/nfpm/v2/files"
)

// completionPaths says where each shell of Debian looks.
var completionPaths = map[string]string{
	"bash": "usr/share/bash-completion/completions/faultline",
	"zsh":  "usr/share/zsh/vendor-completions/_faultline",
	"fish": "usr/share/fish/vendor_completions.d/faultline.fish",
}

const description = `exact testability analysis of gate-level netlists
faultline proves which faults of a BLIF or Verilog netlist a test reveals,
and rebuilds the logic so that a few vectors test all of it.`

// debianVersion makes a pre-release sort before its release, and avoids the hyphen that would start a revision.
func debianVersion(version string) string {
	return strings.ReplaceAll(strings.Replace(version[1:], "-", "~", 1), "-", ".")
}

// installed returns the files of the Debian package, at their places.
func (r *release) installed(binary []byte) []file {
	const documents = "usr/share/doc/faultline/"
	all := append([]file{{"usr/bin/faultline", binary, true}}, under(documents, r.documents)...)
	for _, f := range r.documents {
		if f.path == "LICENSE" { // Debian looks for it under another name than the README does.
			all = append(all, file{path: documents + "copyright", data: f.data})
		}
	}
	for shell, script := range r.completions {
		all = append(all, file{path: completionPaths[shell], data: script})
	}
	return all
}

func (r *release) debian(arch string, binary []byte) (file, error) {
	folder, err := os.MkdirTemp("", "faultline-deb-") // nfpm reads only from disk.
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(folder)
	info := &nfpm.Info{
		Name: "faultline", Version: debianVersion(r.version), Platform: "linux", Arch: arch, Section: "electronics",
		Maintainer: r.maintainer, Description: description, MTime: r.date, DisableGlobbing: true,
	}
	info.Suggests = []string{"yosys", "yosys-dev", "g++", "iverilog", "bash-completion"}
	for i, f := range r.installed(binary) {
		source := filepath.Join(folder, strconv.Itoa(i))
		err := os.WriteFile(source, f.data, 0o600)
		if err != nil {
			return file{}, err
		}
		info.Contents = append(info.Contents, &files.Content{Source: source, Destination: "/" + f.path, FileInfo: &files.ContentFileInfo{Mode: f.mode()}})
	}
	var out bytes.Buffer
	err = deb.Default.Package(info, &out)
	return file{path: deb.Default.ConventionalFileName(info), data: out.Bytes()}, err
}
