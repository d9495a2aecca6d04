package main

import (
	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/plugin"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Serve every job to a host program, through go-plugin",
		Long:  "Serve every job to a host program, through go-plugin. The host starts this command; people do not.",
		Example: `  client, err := plugin.Start("faultline", plugin.Options{})   // in a Go host
  faultline plugin yosys -o faultline.so`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return plugin.Serve() },
	}
	cmd.AddCommand(yosysCommand(), yosysJobCommand())
	return cmd
}
