package host

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// maxSplitBytes bounds the cubes of one grid, which the host holds in order to
// check them and to read them more than once.
const maxSplitBytes = 512 << 20

// Splitter is [Plugin.Recognizer] for a splitter.
func (p *Plugin) Splitter(ctx context.Context, name string, args map[string]any) (framework.Splitter, error) {
	in, err := p.create(ctx, wire.Kind_SPLITTER, name, args, nil)
	if err != nil {
		return nil, err
	}
	return splitter{in}, nil
}

type splitter struct{ *instance }

func (s splitter) Split(ctx context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	cubes, err := s.list(ctx, g)
	if err != nil {
		return nil, err
	}
	if err := framework.CheckSplit(ctx, g, slices.Values(cubes)); err != nil {
		if ctx.Err() != nil {
			return nil, err
		}
		return nil, s.fault("is wrong: %w", err)
	}
	return slices.Values(cubes), nil
}

func (s splitter) list(ctx context.Context, g framework.Grid) (cubes []framework.Cube, err error) {
	grid, err := wire.NewGrid(g)
	if err != nil {
		return nil, s.fault("cannot be sent its grid: %w", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var stream grpc.ServerStreamingClient[wire.SplitResponse]
	most := maxSplitBytes / (56 + 16*len(g.Maxima()))
	for {
		var response *wire.SplitResponse
		err := s.plugin.call(ctx, "list the next cube", func(ctx context.Context) (err error) {
			if stream == nil {
				if stream, err = s.plugin.rpc.Split(ctx, &wire.SplitRequest{Instance: s.id, Grid: grid}); err != nil {
					return err
				}
			}
			if response, err = stream.Recv(); errors.Is(err, io.EOF) {
				return nil
			}
			return err
		})
		if err != nil || response == nil {
			return cubes, err
		}
		if err := s.failure(response.Failure); err != nil {
			return nil, err
		}
		if len(cubes)+len(response.Cubes) > most {
			return nil, s.fault("lists more than %d cubes, the limit for a plugin on %d axes; use a smaller grid or a built-in splitter", most, len(g.Maxima()))
		}
		for _, c := range response.Cubes {
			cube := framework.NewCube(c.Bottom.Decode(), c.Top.Decode())
			if c.Reflected {
				cube = cube.Reflect()
			}
			cubes = append(cubes, cube)
		}
	}
}
