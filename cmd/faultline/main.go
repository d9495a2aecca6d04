// Command faultline analyses the testability of a netlist, and rebuilds it so that few vectors test it.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/netlist"
)

// The exit codes.
const (
	exitCheckFailed = 1
	exitBadInput    = 2
	exitLimit       = 3
	exitSignal      = 128 // Plus the signal's number.
)

// checkFailed is the error of a job that ran, and whose answer is no.
type checkFailed string

func (c checkFailed) Error() string { return string(c) }

func main() {
	delayFirstCollection()
	os.Exit(execute(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "faultline",
		Short: "Exact testability analysis and easily testable networks for gate-level netlists",
		Example: `  faultline syndrome alu.v         which faults does counting the ones miss?
  faultline dft alu.v -o alu-dft   an equivalent circuit, and the few vectors that test it`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		atpgCommand(),
		auditCommand(),
		convertCommand(),
		dftCommand(job.DFT),
		diagnoseCommand(),
		esopCommand(),
		faultsimCommand(),
		pluginCommand(),
		repairCommand(job.Repair),
		scanCommand(job.Scan),
		selfTestCommand(job.SelfTest),
		signatureCommand(),
		spectrumCommand(),
		statsCommand(),
		syndromeCommand(job.Syndrome),
		testsCommand(),
		versionCommand(),
	)
	return root
}

// execute runs a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCobraCommands(root)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	code := exitBadInput
	var problem *netlist.Error
	var signal interrupted
	switch {
	case errors.As(err, &signal):
		_, _ = fmt.Fprintln(stderr, "faultline:", err)
		return signal.exitCode()
	case errors.As(err, new(checkFailed)):
		code, problem = exitCheckFailed, &netlist.Error{Message: err.Error()}
	case !errors.As(err, &problem):
		problem = usagef("%v", err).WithHint("see %s --help", cmd.CommandPath())
	case problem.Limit:
		code = exitLimit
	}
	_, _ = fmt.Fprint(stderr, report.Error(problem))
	return code
}

func usagef(format string, args ...any) *netlist.Error {
	return netlist.Errorf(netlist.Position{}, format, args...)
}
