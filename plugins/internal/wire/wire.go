// Package wire is what the SDK and the host share: the code generated from
// mrec_plugin.proto, the go-plugin handshake (this file), the converters from
// and to framework types (convert.go, observation.go), and the [Outbox] that lets jobs share
// messages.
package wire

import (
	"context"
	"errors"
	"strings"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

// Version is the version of the protocol.
const Version = 1

// Handshake tells a plugin that mrec-lab started it.
var Handshake = plugin.HandshakeConfig{MagicCookieKey: "MREC_LAB_PLUGIN", MagicCookieValue: "monotone"}

// Service is go-plugin's name for the one service.
const Service = "mrec-lab"

// Plugins returns the service for go-plugin, by version. The host passes no
// register, and gets a [PluginClient] dispensed.
func Plugins(register func(*grpc.Server)) map[int]plugin.PluginSet {
	return map[int]plugin.PluginSet{Version: {Service: service{register: register}}}
}

type service struct {
	plugin.NetRPCUnsupportedPlugin
	register func(*grpc.Server)
}

func (s service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	if s.register == nil {
		return errors.New("the host serves nothing")
	}
	s.register(server)
	return nil
}

func (service) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return NewPluginClient(conn), nil
}

// Word returns a kind as scripts and messages call it.
func (k Kind) Word() string { return strings.ToLower(k.String()) }
