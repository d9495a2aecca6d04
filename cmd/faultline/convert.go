package main

import (
	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

func convertCommand() *cobra.Command {
	var req api.ConvertRequest
	cmd := &cobra.Command{
		Use:   "convert FILE... -o OUT",
		Short: "Write a design, flattened or in its own cells, as BLIF, Verilog, .bench, PLA or Graphviz",
		Example: `  faultline convert alu.v -o alu.blif
  faultline convert alu.v --only zero --to dot | dot -Tsvg > zero.svg`,
	}
	flags := cmd.Flags()
	flags.StringVarP(&req.Out, "out", "o", "", "the `file` to write: .blif, .v, .bench, .pla or .dot, maybe with .gz (default: standard output)")
	flags.StringVar(&req.To, "to", "", "the `format` to write: blif, verilog, bench, pla or dot (default: by extension, else blif)")
	flags.BoolVar(&req.Cut, "cut", false, "write the full-scan view, with the pins of flip-flops as ports")
	flags.BoolVar(&req.KeepCells, "keep-cells", false, "write Verilog with the modules, instances, cells and pins that were read")
	c := addCommon(cmd, &req.Design, &req.Limits)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if req.Out == "-" {
			req.Out = ""
		}
		_, err := runJob(cmd, args, c, &req, job.Convert, report.Convert)
		return err
	}
	return cmd
}
