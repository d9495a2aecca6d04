package plugin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"

	"github.com/faultline-eda/faultline/plugin/api"
	"github.com/faultline-eda/faultline/plugin/internal/wire"
)

// Options tunes [Start]. The zero value is ready to use.
type Options struct {
	Stderr io.Writer // Gets what the plugin process prints if it crashes; nil discards it.
	Env    []string  // Variables for it, as "KEY=value", besides the host's own, which take precedence.
}

// Client is a running plugin process. It is safe for concurrent use, and must be closed.
//
// Each job's method stops the job when ctx ends, and calls progress, which may be nil, on the calling
// goroutine. Bad input or a limit gives a *netlist.Error. Relative paths start from the folder that
// the host was in when it called [Start].
type Client struct {
	process *goplugin.Client
	service wire.FaultlineServiceClient
	pid     int
}

// Start runs the faultline binary at path as a plugin. They talk over a private socket, with mutual TLS.
func Start(path string, opt Options) (*Client, error) {
	cmd := exec.Command(path, "plugin")
	cmd.Env = slices.Clone(opt.Env)
	c := &Client{process: goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  handshake,
		Plugins:          goplugin.PluginSet{pluginName: connector{}},
		Cmd:              cmd,
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		AutoMTLS:         true,
		Logger:           hclog.NewNullLogger(),
		Stderr:           opt.Stderr,
	})}
	if err := c.connect(); err != nil {
		c.Close()
		_, noFolder := socketFolder()
		err = cmp.Or(noFolder, err)
		return nil, fmt.Errorf("start %s as a plugin: %w", path, err)
	}
	return c, nil
}

func (c *Client) connect() error {
	address, err := c.process.Start()
	if err != nil {
		return err
	}
	if address.Network() == "unix" {
		// The one connection outlives the socket's name, so no way of dying can leave that behind.
		defer func() { _ = os.Remove(address.String()) }()
	}
	connection, err := c.process.Client()
	if err == nil {
		err = connection.Ping()
	}
	if err != nil {
		return err
	}
	if running := c.process.ReattachConfig(); running != nil {
		c.pid = running.Pid
	}
	service, err := connection.Dispense(pluginName)
	c.service, _ = service.(wire.FaultlineServiceClient)
	return err
}

// Close ends the plugin process, and with it any job that still runs.
func (c *Client) Close() { c.process.Kill() }

// PID returns the number of the plugin's process, for a host that watches what it uses.
func (c *Client) PID() int { return c.pid }

// Version describes the plugin's binary.
func (c *Client) Version(ctx context.Context) (*api.Version, error) {
	reply, err := c.service.Describe(ctx, &wire.DescribeRequest{})
	if err != nil {
		return nil, fromStatus(ctx, err)
	}
	return decode[api.Version](reply.GetJson())
}

func call[Result any](ctx context.Context, c *Client, job string, request any, progress func(api.Progress)) (*Result, error) {
	text, err := json.Marshal(request)
	if err == nil {
		text, err = c.exchange(ctx, job, text, progress)
	}
	if err != nil {
		return nil, fromStatus(ctx, err)
	}
	return decode[Result](text)
}

func decode[Result any](text []byte) (*Result, error) {
	result := new(Result)
	if err := json.Unmarshal(text, result); err != nil {
		return nil, fmt.Errorf("faultline plugin: bad result: %w", err)
	}
	return result, nil
}

func (c *Client) exchange(ctx context.Context, job string, request []byte, progress func(api.Progress)) ([]byte, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := c.service.Run(ctx)
	if err != nil {
		return nil, err
	}
	for chunk := range slices.Chunk(request, chunkBytes) {
		if stream.Send(&wire.RunRequest{Job: job, Json: chunk}) != nil {
			break // Recv says why.
		}
	}
	_ = stream.CloseSend() // Likewise.
	var result []byte
	for {
		message, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return result, nil
		}
		if err != nil {
			return nil, err
		}
		result = append(result, message.GetJson()...)
		if p := message.GetProgress(); p != nil && progress != nil {
			progress(api.Progress{Stage: p.GetStage(), Done: int(p.GetDone()), Total: int(p.GetTotal())})
		}
	}
}
