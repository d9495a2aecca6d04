package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/job"
)

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "version",
		Short:   "Print the version, and the simulation kernel in use",
		Example: "  FAULTLINE_KERNEL=generic faultline version",
		Args:    cobra.NoArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON document")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		v, err := job.Version()
		if err != nil {
			return err
		}
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(v)
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "faultline %s, built with %s\nkernel: %s (of %d that run here)\n",
			v.Version, strings.Fields(v.Go)[0], v.Kernel, len(v.Kernels))
		return err
	}
	return cmd
}
