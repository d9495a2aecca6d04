package main

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"strings"
)

// completionPaths says where each shell of Debian looks.
var completionPaths = map[string]string{
	"bash": "usr/share/bash-completion/completions/faultline",
	"zsh":  "usr/share/zsh/vendor-completions/_faultline",
	"fish": "usr/share/fish/vendor_completions.d/faultline.fish",
}

const control = `Package: faultline
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Suggests: yosys, yosys-dev, g++, iverilog, bash-completion
Section: electronics
Priority: optional
Description: exact testability analysis of gate-level netlists
 faultline proves which faults of a BLIF or Verilog netlist a test reveals,
 and rebuilds the logic so that a few vectors test all of it.
`

// debianVersion makes a pre-release sort before its release, and avoids the hyphen that would start a revision.
func debianVersion(version string) string {
	return strings.ReplaceAll(strings.Replace(version[1:], "-", "~", 1), "-", ".")
}

func (r *release) debian(arch string, binary []byte) (file, error) {
	files := []file{{"usr/bin/faultline", binary, true}}
	for _, f := range r.documents {
		if f.path == "LICENSE" {
			f.path = "copyright"
		}
		files = append(files, file{"usr/share/doc/faultline/" + f.path, f.data, f.executable})
	}
	for shell, script := range r.completions {
		files = append(files, file{path: completionPaths[shell], data: script})
	}
	kibibytes, sums := 0, file{path: "./md5sums"}
	for _, f := range under("", files) {
		kibibytes += (len(f.data) + 1023) / 1024
		sums.data = fmt.Appendf(sums.data, "%x  %s\n", md5.Sum(f.data), f.path)
	}
	version := debianVersion(r.version)
	description, err1 := r.tarball([]file{{path: "./control", data: fmt.Appendf(nil, control, version, arch, r.maintainer, kibibytes)}, sums})
	contents, err2 := r.tarball(under("./", files))

	// A .deb is an ar archive of these three members, each padded to an even length.
	deb := []byte("!<arch>\n")
	for _, m := range []file{{path: "debian-binary", data: []byte("2.0\n")}, {path: "control.tar.gz", data: description}, {path: "data.tar.gz", data: contents}} {
		deb = fmt.Appendf(deb, "%-16s%-12d%-6d%-6d%-8s%-10d`\n%s", m.path, r.date.Unix(), 0, 0, "100644", len(m.data), m.data)
		if len(m.data)%2 == 1 {
			deb = append(deb, '\n')
		}
	}
	return file{path: "faultline_" + version + "_" + arch + ".deb", data: deb}, cmp.Or(err1, err2)
}
