package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

const effortUsage = "how hard to look for few cubes; time grows in proportion to this `number` (default 4)"

func esopCommand() *cobra.Command {
	var req api.ESOPRequest
	cmd := &cobra.Command{
		Use:   "esop FILE... -o OUT.pla",
		Short: "Write each output as a small XOR of AND terms, proved equal to the source",
		Example: `  faultline esop alu.v -o alu.pla
  faultline esop alu.v --form fprm
  faultline esop decoder.pla --dont-cares --effort 16 -o small.pla`,
	}
	flags := cmd.Flags()
	flags.StringVarP(&req.Out, "out", "o", "", "the `file` to write: .pla, .v or .blif; or - for a PLA on standard output")
	flags.StringVar(&req.Form, "form", "esop", "the `form`, from the freest and smallest: esop, grm, fprm or pprm")
	flags.IntVar(&req.Effort, "effort", 0, effortUsage)
	flags.BoolVar(&req.DontCares, "dont-cares", false, "use the design's don't-cares, which otherwise count as 0")
	c := addCommon(cmd, &req.Design, &req.Limits)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := atLeastOne(cmd, "effort"); err != nil {
			return err
		}
		r, err := runJob(cmd, args, c, &req, job.ESOP, report.ESOP)
		if err == nil && !r.Equivalent {
			return checkFailed(strings.Join(r.Problems, "; "))
		}
		return err
	}
	return cmd
}

// atLeastOne checks flags whose 0 a request would take for the default.
func atLeastOne(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if value, _ := cmd.Flags().GetInt(name); cmd.Flags().Changed(name) && value < 1 {
			return usagef("--%s must be at least 1", name)
		}
	}
	return nil
}
