package plugin

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/text/safefile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
	"github.com/faultline-eda/faultline/plugin/internal/wire"
)

const (
	progressPeriod = 100 * time.Millisecond
	hostPollPeriod = 200 * time.Millisecond
)

// Serve makes this process the plugin, as "faultline plugin" does. It returns when the host closes
// the plugin or dies, and fails at once if no host started the process.
func Serve() error {
	if os.Getenv(handshake.MagicCookieKey) != handshake.MagicCookieValue {
		return netlist.Errorf(netlist.Position{}, "this command serves a host program, and none started it").
			WithHint("docs/plugin.md and examples/host show how to write one")
	}
	servers := make(chan *grpc.Server, 1)
	go stopWithHost(os.Getppid(), servers)
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: handshake,
		Plugins:         goplugin.PluginSet{pluginName: connector{}},
		Logger:          hclog.NewNullLogger(),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			s := grpc.NewServer(options...)
			servers <- s
			return s
		},
	})
	safefile.Abandon()
	return nil
}

// stopWithHost stops the server once this process has another parent, which go-plugin alone would not.
func stopWithHost(host int, servers <-chan *grpc.Server) {
	s := <-servers
	for os.Getppid() == host {
		time.Sleep(hostPollPeriod)
	}
	s.Stop()
}

type server struct {
	wire.UnimplementedFaultlineServiceServer
}

func (server) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	v, err := job.Version()
	if err != nil {
		return nil, toStatus(err)
	}
	text, err := json.Marshal(v)
	return &wire.DescribeResponse{Json: text}, err
}

func (server) Run(stream wire.FaultlineService_RunServer) error {
	name, request := "", []byte(nil)
	for {
		message, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if request = append(request, message.GetJson()...); name == "" {
			name = message.GetJob()
		}
	}
	var last time.Time
	result, err := job.Run(stream.Context(), name, request, func(p api.Progress) {
		if time.Since(last) >= progressPeriod || p.Done == p.Total {
			last = time.Now()
			event := &wire.RunResponse_Progress{Progress: &wire.Progress{Stage: p.Stage, Done: int64(p.Done), Total: int64(p.Total)}}
			_ = stream.Send(&wire.RunResponse{Event: event}) // A broken stream ends the job's context.
		}
	})
	if err != nil {
		return toStatus(err)
	}
	return api.WriteJSON(resultWriter{stream}, result)
}

type resultWriter struct {
	stream wire.FaultlineService_RunServer
}

func (w resultWriter) Write(text []byte) (int, error) {
	for chunk := range slices.Chunk(text, chunkBytes) {
		if err := w.stream.Send(&wire.RunResponse{Event: &wire.RunResponse_Json{Json: slices.Clone(chunk)}}); err != nil {
			return 0, err
		}
	}
	return len(text), nil
}
