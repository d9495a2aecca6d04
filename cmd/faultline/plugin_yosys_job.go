package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/internal/app/yosysedit"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// noSource stands for a place in the pass's temporary netlist, which is gone when the user reads of it.
const noSource = "(no src)"

// yosysJobCommand is what the Yosys pass starts. It runs an ordinary command, and answers in the pass's folder.
func yosysJobCommand() *cobra.Command {
	return &cobra.Command{
		Use:                "yosys-job PROTOCOL FOLDER COMMAND [--flag[=value]]...",
		Hidden:             true,
		DisableFlagParsing: true,
		Args:               cobra.MinimumNArgs(3),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] != yosysedit.Protocol {
				return usagef("the Yosys plugin was built by another version of faultline").WithHint("build it again with: faultline plugin yosys")
			}
			j := &yosysJob{cmd: cmd, folder: yosysedit.Folder(args[1]), name: args[2], flags: args[3:]}
			j.log = placeHider{cmd.OutOrStdout(), regexp.MustCompile(regexp.QuoteMeta(strings.ToValidUTF8(j.folder.Design(), "\uFFFD")) + `(:\d+)*`)}
			if slices.Contains(j.flags, "--out=") {
				return usagef("-o needs a path")
			}
			err := j.run()
			if problem, ok := errors.AsType[*netlist.Error](err); ok && problem.File == j.folder.Design() {
				problem.Position = netlist.Position{}
			}
			return err
		},
	}
}

type yosysJob struct {
	cmd    *cobra.Command
	folder yosysedit.Folder
	name   string
	flags  []string
	log    io.Writer
}

// placeHider writes text without the places in one file. Each write must hold whole lines.
type placeHider struct {
	out    io.Writer
	places *regexp.Regexp
}

func (h placeHider) Write(text []byte) (int, error) {
	_, err := h.out.Write(h.places.ReplaceAll(text, []byte(noSource)))
	return len(text), err
}

func (j *yosysJob) has(prefix string) bool {
	return slices.ContainsFunc(j.flags, func(flag string) bool { return strings.HasPrefix(flag, prefix) })
}

func (j *yosysJob) run() error {
	switch {
	case j.name == "syndrome" && !j.has("--explain="):
		return j.syndrome()
	case j.name == "dft" && !j.has("--compare"):
		return j.dft()
	case j.name == "repair":
		return j.repair()
	}
	return j.execute(j.log)
}

// execute runs the command on the design. The pass's own flags come last, so they win over defaults.
func (j *yosysJob) execute(stdout io.Writer, defaults ...string) error {
	flags := slices.DeleteFunc(slices.Clone(j.flags), func(flag string) bool { return flag == "--tie-off" })
	root := newRoot()
	root.SetArgs(slices.Concat([]string{j.name}, defaults, flags, []string{"--", j.folder.Design()}))
	root.SetOut(stdout)
	root.SetErr(j.log)
	err := root.ExecuteContext(j.cmd.Context())
	if err != nil && !errors.As(err, new(checkFailed)) && !errors.As(err, new(*netlist.Error)) {
		return usagef("%v", err).WithHint("see help faultline_%s", j.name)
	}
	return err
}

// resultFor runs the command. The result is nil if there is none; a failed check has both a result and an error.
func resultFor[Result any](j *yosysJob, defaults ...string) (*Result, error) {
	var out bytes.Buffer
	err := j.execute(&out, append(defaults, "--json")...)
	if err != nil && !errors.As(err, new(checkFailed)) {
		return nil, err
	}
	result := new(Result)
	if err := json.Unmarshal(out.Bytes(), result); err != nil {
		return nil, err
	}
	return result, err
}

func (j *yosysJob) print(text string) { _, _ = fmt.Fprintln(j.log, text) }

func (j *yosysJob) syndrome() error {
	r, err := resultFor[api.SyndromeResult](j)
	if r == nil {
		return err
	}
	for i := range r.Faults {
		if f := &r.Faults[i]; f.File == j.folder.Design() {
			f.File, f.Line = noSource, 0
		}
	}
	j.print(report.Syndrome(r, slices.Contains(j.flags, "--all")))
	return cmp.Or(j.folder.WriteMarks(r.Faults), err)
}

func (j *yosysJob) dft() error {
	r, err := resultFor[api.DFTResult](j, "--out="+j.folder.File("result"))
	if r == nil {
		return err
	}
	network := yosysedit.Network{
		File: j.takeNetworkFile(&r.Files), Module: r.Modules.Network,
		AddedInputs: r.AddedInputs, AddedOutputs: r.AddedOutputs, TieOffs: r.TieOffs, Complements: r.Complements,
	}
	if j.print(report.DFT(r, slices.Contains(j.flags, "--all"))); err != nil {
		return err
	}
	return j.writeNetwork(network)
}

func (j *yosysJob) repair() error {
	r, err := resultFor[api.RepairResult](j, "--out="+j.folder.File("result"))
	if r == nil {
		return err
	}
	network := yosysedit.Network{
		File: j.takeNetworkFile(&r.Files), Module: r.Modules.Network,
		AddedInputs: r.AddedInputs, AddedOutputs: r.AddedOutputs, TieOffs: r.TieOffs, WholeGates: true,
	}
	if j.print(report.Repair(r, slices.Contains(j.flags, "--all"))); err != nil {
		return err
	}
	return j.writeNetwork(network)
}

// takeNetworkFile finds network.v among a result's files, and empties the list unless the user asked for them.
func (j *yosysJob) takeNetworkFile(files *[]string) string {
	folder := j.folder.File("result")
	if !j.has("--out=") {
		*files = nil
	}
	for _, flag := range j.flags {
		if out, ok := strings.CutPrefix(flag, "--out="); ok {
			folder = out
		}
	}
	return filepath.Join(folder, "network.v")
}

func (j *yosysJob) writeNetwork(network yosysedit.Network) error {
	network.TieOff = j.has("--tie-off")
	split, err := j.folder.WriteNetwork(j.cmd.Context(), network)
	if split > 0 {
		j.print(fmt.Sprintf("faultline: warning: %d gates are too wide for one Yosys cell, and the report does not cover the wires inside them. "+
			"Check the netlist that you write with faultline faultsim or faultline syndrome", split))
	}
	return err
}
