package audit

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// Merge joins the reports in the folders of all shards of one audit. It fails, and names the shard,
// if one is missing, is given twice or belongs to another audit.
func Merge(folders []string) (*Report, error) {
	if len(folders) == 0 {
		return nil, usagef("no folder was given").WithHint("name the -o folder of every shard")
	}
	var merged *Report
	var first string
	var count int
	var unfinished []string
	folderOf := map[int]string{}
	for _, folder := range folders {
		part, err := readReport(folder, "shard")
		if errors.Is(err, fs.ErrNotExist) {
			unfinished = append(unfinished, folder)
			continue
		}
		if err != nil {
			return nil, err
		}
		if merged == nil {
			merged, first, count = newReport(Shard{Count: 1}, part.Settings, part.Fingerprint), folder, part.Shard.Count
		}
		if how := mismatch(part, merged, count); how != "" {
			return nil, usagef("shard %s in %s does not match the one in %s: %s", &part.Shard, folder, first, how).
				WithHint("run every shard with the same arguments, on the same files")
		}
		if other, twice := folderOf[part.Shard.Index]; twice {
			return nil, usagef("shard %s is given twice: in %s and in %s", &part.Shard, other, folder)
		}
		folderOf[part.Shard.Index] = folder
		merged.Designs = append(merged.Designs, part.Designs...)
		merged.reads = append(merged.reads, filepath.Join(folder, jsonName))
	}
	if err := missing(folderOf, count, unfinished); err != nil {
		return nil, err
	}
	slices.SortFunc(merged.Designs, func(a, b Row) int { return strings.Compare(a.Path, b.Path) })
	merged.total()
	return merged, nil
}

// readReport reads and checks the report in the folder of a "shard" or a "baseline".
func readReport(folder, role string) (*Report, error) {
	path, r := filepath.Join(folder, jsonName), new(Report)
	text, err := readJSON(path, r)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, err
	case r.Schema != "" && r.Schema != schema:
		return nil, netlist.Errorf(netlist.Position{File: path}, "its schema is %q, and that of an audit is %q", r.Schema, schema)
	case err != nil:
		return nil, fileError(path, "read the "+role+"'s report", err).WithHint("name the -o folder of the %s; if this is it, run that audit again", role)
	case r.Schema == "" || !r.Shard.valid() || len(r.Designs) != r.Totals.Designs ||
		slices.ContainsFunc(r.Designs, func(d Row) bool { return !d.sound() }) || !spellsOut(text, map[string]any{"designs": r.Designs}):
		return nil, netlist.Errorf(netlist.Position{File: path}, "this is not a whole report of an audit").WithHint("run that audit again")
	}
	return r, nil
}

func mismatch(part, merged *Report, count int) string {
	switch flag := part.Settings.differsIn(merged.Settings); {
	case part.Shard.Count != count:
		return fmt.Sprintf("that audit has %d shards", count)
	case flag != "":
		return "they differ in " + flag
	case part.Fingerprint != merged.Fingerprint:
		return "they saw different netlists, by path or by content"
	}
	return ""
}

func missing(folderOf map[int]string, count int, unfinished []string) error {
	var names, reasons []string
	for i := 0; i < count && len(names) < listed; i++ {
		if _, ok := folderOf[i]; !ok {
			names = append(names, (&Shard{i, count}).String())
		}
	}
	switch lacking := count - len(folderOf); {
	case lacking == 1:
		reasons = append(reasons, "shard "+names[0]+" is missing")
	case lacking > len(names):
		reasons = append(reasons, fmt.Sprintf("shards %s and %d more are missing", strings.Join(names, ", "), lacking-len(names)))
	case lacking > 1:
		reasons = append(reasons, "shards "+strings.Join(names, ", ")+" are missing")
	}
	if len(unfinished) > 0 {
		reasons = append(reasons, "there is no "+jsonName+" in "+strings.Join(unfinished, ", "))
	}
	if len(reasons) == 0 {
		return nil
	}
	return usagef("%s", strings.Join(reasons, "; ")).WithHint("a shard that is run again keeps the designs that it finished")
}
