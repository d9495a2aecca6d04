package yosys_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/yosys"
)

func script(t *testing.T, folder, name, body string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte("#!"+testenv.Tool(t, "sh")+"\n"+body+"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBuildNamesWhatToInstall(t *testing.T) {
	tools, empty := t.TempDir(), t.TempDir()
	if err := os.MkdirAll(filepath.Join(tools, "include", "kernel"), 0o777); err != nil {
		t.Fatal(err)
	}
	script(t, tools, "include/kernel/yosys.h", "")
	config := func(name, data string) string {
		return script(t, tools, name, `case $1 in --exec) exec "$2";; --cxx) echo /absent/c++;; *) echo '`+data+`';; esac`)
	}
	good := config("good", tools)
	failing := func(name, message string) yosys.Options {
		return yosys.Options{Config: good, CXX: script(t, tools, name, `echo "`+message+`"; exit 1`)}
	}
	cases := []struct {
		opt  yosys.Options
		want []string
	}{
		{yosys.Options{}, []string{"yosys-config", "yosys-dev"}},
		{yosys.Options{Config: config("bare", empty)}, []string{"kernel/yosys.h", "yosys-dev"}},
		{yosys.Options{Config: good}, []string{"/absent/c++, c++", "install g++"}},
		{yosys.Options{Config: good, CXX: "mine"}, []string{"tried mine", "install g++"}},
		{failing("gcc", "gcc: fatal error: cannot execute 'cc1plus'"), []string{"install g++"}},
		{failing("no-tcl", "fatal error: tcl.h: No such file or directory"), []string{"tcl-dev"}},
		{failing("no-ffi", "ld: cannot find -lffi"), []string{"libffi-dev"}},
		{failing("old", "x.h:1: error: no such thing"), []string{"no such thing", "--cxx"}},
	}
	t.Setenv("PATH", empty)
	t.Setenv("CXX", "")
	for _, c := range cases {
		_, err := yosys.Build(t.Context(), filepath.Join(empty, "new", "faultline.so"), c.opt)
		problem, ok := errors.AsType[*netlist.Error](err)
		if !ok {
			t.Fatalf("%+v gave %v", c.opt, err)
		}
		wantWords(t, problem.Message+problem.Hint, c.want...)
	}
	if left, _ := os.ReadDir(empty); len(left) > 0 {
		t.Errorf("a failed build left %v", left)
	}
}
