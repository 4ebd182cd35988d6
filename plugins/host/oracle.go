package host

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// Oracle is [Plugin.Recognizer] for an oracle, which answers for g.
func (p *Plugin) Oracle(ctx context.Context, g framework.Grid, name string, args map[string]any) (framework.Oracle, error) {
	grid, err := wire.NewGrid(g)
	if err != nil {
		return nil, fmt.Errorf("plugin %s cannot be sent the grid: %w", p.Name, err)
	}
	in, err := p.create(ctx, wire.Kind_ORACLE, name, args, grid)
	if err != nil {
		return nil, err
	}
	return &oracle{instance: in}, nil
}

type oracle struct {
	*instance
	hint sync.Once
}

func (o *oracle) BatchSize() int { return int(min(max(o.abilities.BatchSize, 1), 1<<20)) }

// Describe leaves out the file's hash, so that a journal outlasts a new build.
func (o *oracle) Describe() framework.Description {
	identity := asCall(o.part.Name, literals(wire.DecodeDict(o.bound)))
	if o.abilities.Identity != "" {
		identity = o.part.Name + ": " + o.abilities.Identity
	}
	return framework.Description{Identity: "plugin " + o.plugin.Name + " " + identity, Conventions: o.abilities.Conventions, Serial: o.abilities.Serial}
}

func (o *oracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	call, limit := ctx, o.plugin.options.AnswerTimeout
	if limit > 0 {
		// Not a deadline, which gRPC would have the plugin report first, in its own words.
		var cancel context.CancelFunc
		call, cancel = context.WithCancel(ctx)
		defer cancel()
		defer time.AfterFunc(limit, cancel).Stop()
	} else {
		defer time.AfterFunc(o.plugin.options.Timeout, o.hintAtSilence).Stop()
	}
	response, err := o.plugin.rpc.Ask(call, &wire.AskRequest{Instance: o.id, Points: wire.NewPoints(points)})
	switch {
	case err != nil && call.Err() != nil && ctx.Err() == nil:
		return o.fault("hangs: it gave no answer within %v; if it only needs more time, raise plugin_answer_timeout", limit)
	case err != nil:
		return o.plugin.callError(ctx, err)
	case response.Failure != nil:
		return o.failure(response.Failure)
	case len(response.Units) != len(points):
		return o.fault("gave %d answers for %d points", len(response.Units), len(points))
	}
	copy(answers, response.Units)
	return nil
}

// hintAtSilence only speaks, since an answer may rightly take hours.
func (o *oracle) hintAtSilence() {
	o.hint.Do(func() {
		o.plugin.process.output.notice("oracle %s has not answered in %v; still waiting, since plugin_answer_timeout is not set", o.part.Name, o.plugin.options.Timeout)
	})
}
