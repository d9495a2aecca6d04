// Package plugin runs faultline's jobs in a second process, through HashiCorp's go-plugin.
//
// A host calls [Start] with the path of a faultline binary, and then the methods of the [Client].
// A crash or a memory limit in a job then costs the host one error. Hosts in other languages use
// the gRPC contract in proto/faultline/v1.
package plugin

import (
	"context"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/faultline-eda/faultline/plugin/internal/wire"
)

//go:generate go -C .. tool -modfile=tools/buf.mod buf generate --template plugin/proto/buf.gen.yaml

const (
	pluginName = "faultline"
	chunkBytes = 1 << 20 // Well under gRPC's default limit on a message.
)

var handshake = goplugin.HandshakeConfig{ProtocolVersion: 1, MagicCookieKey: "FAULTLINE_PLUGIN", MagicCookieValue: "faultline.v1"}

// connector joins either end to go-plugin.
type connector struct {
	goplugin.NetRPCUnsupportedPlugin
}

func (connector) GRPCServer(_ *goplugin.GRPCBroker, s *grpc.Server) error {
	wire.RegisterFaultlineServiceServer(s, server{})
	return nil
}

func (connector) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return wire.NewFaultlineServiceClient(conn), nil
}
