package main

import (
	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

func statsCommand() *cobra.Command {
	var req api.StatsRequest
	cmd := &cobra.Command{
		Use:     "stats FILE...",
		Short:   "Count a design's ports, flip-flops, gates and faults",
		Example: "  faultline stats mapped.v --liberty cells.lib",
	}
	cmd.Flags().StringVarP(&req.Out, "out", "o", "", "also write the JSON report to this `file`")
	c := addCommon(cmd, &req.Design, &req.Limits)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		_, err := runJob(cmd, args, c, &req, job.Stats, report.Stats)
		return err
	}
	return cmd
}
