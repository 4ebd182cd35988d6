package plugins

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// levelsPerMessage bounds a message of cubes.
const levelsPerMessage = 1 << 14

// A server answers the host's calls.
type server struct {
	wire.UnimplementedPluginServer
	offers         []offer
	described      []*wire.Part
	stdout, stderr *os.File // the process's own
	stop           func()
	instances      sync.Map // of *instance, by the host's number
}

type instance struct {
	kind wire.Kind
	part any
	grid framework.Grid // of an oracle
}

func (s *server) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	// go-plugin has sent the streams through gRPC, which loses the last words of a crash.
	os.Stdout, os.Stderr = s.stdout, s.stderr
	return &wire.DescribeResponse{Parts: s.described}, nil
}

func (s *server) Create(_ context.Context, request *wire.CreateRequest) (*wire.CreateResponse, error) {
	response := new(wire.CreateResponse)
	response.Failure = failure(guard(func() error {
		at := s.find(request.Kind, request.Name)
		if at < 0 {
			return errors.New("there is no such part")
		}
		g, err := request.Grid.Decode()
		if err != nil {
			return err
		}
		part, err := s.offers[at].create(g, wire.DecodeDict(request.Args))
		if err != nil {
			return err
		}
		if part == nil {
			return errors.New("its New returned nil")
		}
		s.instances.Store(request.Instance, &instance{request.Kind, part, g})
		setAbilities(response, part)
		return nil
	}))
	return response, nil
}

func setAbilities(response *wire.CreateResponse, part any) {
	if steady, ok := part.(framework.Steady); ok {
		response.Steady = steady.Steady()
	}
	if pipelined, ok := part.(framework.Pipelined); ok {
		response.CubesInFlight = uint32(max(1, pipelined.CubesInFlight()))
	}
	if batcher, ok := part.(framework.Batcher); ok {
		response.BatchSize = uint32(max(1, batcher.BatchSize()))
	}
	if describer, ok := part.(framework.Describer); ok {
		d := describer.Describe()
		response.Identity, response.Conventions, response.Serial = strings.ToValidUTF8(d.Identity, "?"), d.Conventions, d.Serial
		response.Fingerprint, response.Measures = strings.ToValidUTF8(d.Fingerprint, "?"), d.Measures
	}
}

// instance panics on a number that the host never gave, so it needs a guard.
func (s *server) instance(id uint64) *instance {
	found, _ := s.instances.Load(id)
	return found.(*instance)
}

func (s *server) closeInstances() {
	for _, found := range s.instances.Range {
		if closer, ok := found.(*instance).part.(io.Closer); ok {
			if err := guard(closer.Close); err != nil {
				fmt.Fprintln(os.Stderr, err)
			}
		}
	}
}

func (s *server) Ask(ctx context.Context, request *wire.AskRequest) (*wire.AskResponse, error) {
	response := new(wire.AskResponse)
	response.Failure = failure(guard(func() error {
		oracle := s.instance(request.Instance)
		points, err := wire.DecodePoints(oracle.grid, request.Points)
		if err != nil {
			return err
		}
		// A host that sends no scale knows only yes and no.
		observer, observes := oracle.part.(framework.Observer)
		if !observes || request.Scale == nil {
			response.Units = make([]bool, len(points))
			return oracle.part.(framework.Oracle).Ask(ctx, points, response.Units)
		}
		seen := make([]framework.Observation, len(points))
		err = observer.Observe(ctx, request.Scale.Decode(), points, seen)
		for _, o := range seen {
			response.Observations = append(response.Observations, wire.NewObservation(o))
		}
		return err
	}))
	return response, nil
}

func (s *server) Split(request *wire.SplitRequest, stream grpc.ServerStreamingServer[wire.SplitResponse]) error {
	var batch []*wire.Cube
	err := guard(func() error {
		g, err := request.Grid.Decode()
		if err != nil {
			return err
		}
		cubes, err := s.instance(request.Instance).part.(framework.Splitter).Split(stream.Context(), g)
		if err != nil {
			return err
		}
		for c := range cubes {
			bottom, top := c.Corners()
			batch = append(batch, &wire.Cube{Bottom: wire.NewPoint(bottom), Top: wire.NewPoint(top), Reflected: c.Reflected()})
			if len(batch)*(len(top)+1) < levelsPerMessage {
				continue
			}
			if err := stream.Send(&wire.SplitResponse{Cubes: batch}); err != nil {
				return err
			}
			batch = nil
		}
		return nil
	})
	return stream.Send(&wire.SplitResponse{Cubes: batch, Failure: failure(err)})
}
