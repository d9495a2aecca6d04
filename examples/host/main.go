// Command host shows how a tool uses faultline as a plugin. It prints what "faultline syndrome --json" prints.
//
//	go run ./examples/host FAULTLINE_BINARY NETLIST
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"

	"github.com/faultline-eda/faultline/plugin"
	"github.com/faultline-eda/faultline/plugin/api"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: host FAULTLINE_BINARY NETLIST")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

func run(binary, path string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	client, err := plugin.Start(binary, plugin.Options{Stderr: os.Stderr})
	if err != nil {
		return err
	}
	defer client.Close()

	// A host that holds the netlist in memory would set Data too.
	design := api.Design{Files: []api.File{{Name: path}}}
	result, err := client.Syndrome(ctx, &api.SyndromeRequest{Design: design}, nil)
	if err != nil {
		return err
	}
	return api.WriteJSON(os.Stdout, result)
}
