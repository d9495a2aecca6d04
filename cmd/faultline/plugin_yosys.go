package main

import (
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/plugin/yosys"
)

func yosysCommand() *cobra.Command {
	var (
		opt yosys.Options
		out string
	)
	cmd := &cobra.Command{
		Use:   "yosys -o faultline.so",
		Short: "Build the plugin that adds faultline's commands to your Yosys",
		Long: "Build the plugin that adds faultline_syndrome, faultline_spectrum, faultline_atpg, faultline_dft, faultline_repair,\n" +
			"faultline_scan and faultline_selftest to Yosys.\n" +
			"It needs a C++ compiler and Yosys's headers, and loads only in the Yosys that it was built for.",
		Example: `  faultline plugin yosys -o faultline.so
  yosys -m ./faultline.so -p 'read_verilog alu.v; synth -top alu; faultline_syndrome'`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.StringVarP(&out, "out", "o", "faultline.so", "the `file` to write")
	flags.StringVar(&opt.Config, "yosys-config", "", "the `path` of the yosys-config to build for (default: the one on the PATH)")
	flags.StringVar(&opt.CXX, "cxx", "", "the `path` of the C++ compiler (default: $CXX, else the one that built Yosys, else c++)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if filepath.Ext(out) != ".so" {
			return usagef("-o %q does not end in .so", out).WithHint("Yosys loads only plugins with that extension")
		}
		// Ending the build, not the process, lets it remove its temporary folder.
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		opt.Binary, _ = os.Executable() // If it is unknown, the pass looks on the PATH.
		built, err := yosys.Build(ctx, out, opt)
		if ctx.Err() != nil {
			return usagef("the build was interrupted")
		}
		if err != nil {
			return err
		}
		_, _ = fmt.Fprint(cmd.ErrOrStderr(), built.Messages)
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s, for %s. Load it with -m, then try \"help faultline_syndrome\".\n", out, built.Yosys)
		return err
	}
	return cmd
}
