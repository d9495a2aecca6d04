package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"io/fs"
	"slices"
)

// packages returns the archive for one system and, for Linux, the Debian package.
func (r *release) packages(system, arch string, binary []byte) ([]file, error) {
	program, extension, pack := "faultline", ".tar.gz", r.tarball
	if system == "windows" {
		program, extension, pack = "faultline.exe", ".zip", r.zipped
	}
	files := append([]file{{program, binary, true}}, r.documents...)
	for shell, script := range r.completions {
		files = append(files, file{path: "completions/faultline." + shell, data: script})
	}
	name := "faultline_" + r.version[1:] + "_" + system + "_" + arch
	archive, err := pack(under(name+"/", files))
	made := []file{{path: name + extension, data: archive}}
	if err != nil || system != "linux" {
		return made, err
	}
	deb, err := r.debian(arch, binary)
	return append(made, deb), err
}

// under returns the files with a prefix to their paths, sorted.
func under(prefix string, files []file) []file {
	files = slices.SortedFunc(slices.Values(files), func(a, b file) int { return cmp.Compare(a.path, b.path) })
	for i := range files {
		files[i].path = prefix + files[i].path
	}
	return files
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

func (r *release) tarball(files []file) ([]byte, error) {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	archive := tar.NewWriter(packed)
	for _, f := range files {
		err := archive.WriteHeader(&tar.Header{Name: f.path, Size: int64(len(f.data)), Mode: int64(f.mode()), ModTime: r.date, Uname: "root", Gname: "root"})
		if err == nil {
			_, err = archive.Write(f.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := cmp.Or(archive.Close(), packed.Close())
	return out.Bytes(), err
}

func (r *release) zipped(files []file) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.path, Method: zip.Deflate, Modified: r.date}
		header.SetMode(f.mode())
		w, err := archive.CreateHeader(header)
		if err == nil {
			_, err = w.Write(f.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
