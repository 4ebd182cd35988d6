package plugins

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// Serve offers the parts to the mrec-lab that started this program, and returns
// when that has no more use for them. Nothing may be printed to standard output
// before it. From then on, all that the program prints reaches the user.
//
// It exits with a message if a part is described wrongly, or if mrec-lab did
// not start the program.
func Serve(parts ...Part) {
	s, err := newServer(parts)
	if err == nil && os.Getenv(wire.Handshake.MagicCookieKey) != wire.Handshake.MagicCookieValue {
		err = fmt.Errorf("this is a plugin, for mrec-lab to start; try: mrec-lab plugin check %s", os.Args[0])
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
		os.Exit(1)
	}
	defer s.closeInstances()
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		VersionedPlugins: wire.Plugins(func(g *grpc.Server) {
			s.stop = g.Stop
			wire.RegisterPluginServer(g, s)
		}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(math.MaxInt32))...)
		},
		Logger: hclog.New(&hclog.LoggerOptions{Level: hclog.Error, DisableTime: true}),
	})
}

func newServer(parts []Part) (*server, error) {
	if len(parts) == 0 {
		return nil, errors.New("plugins.Serve was given no parts")
	}
	s := &server{stdout: os.Stdout, stderr: os.Stderr}
	for _, part := range parts {
		o := part.offer()
		described, err := o.describe()
		if err == nil && s.find(o.kind, o.name) >= 0 {
			err = errors.New("another has the same name")
		}
		if err != nil {
			return nil, fmt.Errorf("%s %q: %w", o.kind.Word(), o.name, err)
		}
		s.offers, s.described = append(s.offers, o), append(s.described, described)
	}
	return s, nil
}

func (s *server) find(kind wire.Kind, name string) int {
	return slices.IndexFunc(s.offers, func(o offer) bool { return o.kind == kind && o.name == name })
}
