package host

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/child"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// Oracle is [Plugin.Recognizer] for an oracle, which answers for g. It is a
// [framework.Observer], a [framework.Batcher] and a [framework.Describer].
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

// Describe leaves the file's hash out of the identity, so that a journal outlasts
// a new build. The fingerprint has it.
func (o *oracle) Describe() framework.Description {
	args := wire.DecodeDict(o.bound)
	identity := asCall(o.part.Name, literals(args))
	if o.abilities.Identity != "" {
		identity = o.part.Name + ": " + o.abilities.Identity
	}
	// The arguments are written as a command's, which tells inputs from outputs.
	// No program stands before them, since the file may be newer than the process.
	argv := []string{""}
	for _, name := range slices.Sorted(maps.Keys(args)) {
		values, isList := args[name].([]any)
		if !isList {
			values = []any{args[name]}
		}
		for _, v := range values {
			argv = append(argv, fmt.Sprintf("--%s=%v", name, v))
		}
	}
	files := child.Fingerprint(o.plugin.process.spec.Dir, argv)
	return framework.Description{
		Identity:    "plugin " + o.plugin.Name + " " + identity,
		Conventions: o.abilities.Conventions,
		Fingerprint: fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendln(nil, o.plugin.SHA256, files, o.abilities.Fingerprint))),
		Serial:      o.abilities.Serial,
		Measures:    o.abilities.Measures,
	}
}

func (o *oracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, o, points, answers)
}

func (o *oracle) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	response, err := o.send(ctx, &wire.AskRequest{Instance: o.id, Points: wire.NewPoints(points), Scale: wire.NewScale(scale)})
	if err != nil {
		return err
	}
	switch given := len(response.Units) + len(response.Observations); {
	case given != len(points):
		return o.fault("gave %d answers for %d points", given, len(points))
	case len(response.Units) > 0 && len(response.Observations) > 0:
		return o.fault("gave both units and observations; it must give only one kind")
	case len(response.Units) > 0 && (scale.Numbers || len(scale.Grades) > 0):
		return o.fault("says only yes or no, and the run wants a measurement; leave out the threshold, or make the oracle a framework.Observer")
	}
	for i, unit := range response.Units {
		seen[i] = framework.Observed(unit)
	}
	for i, observation := range response.Observations {
		if seen[i], err = observation.Decode(); err != nil {
			return o.fault("%w", err)
		}
	}
	return nil
}

// send makes one call, within the time that an answer may take.
func (o *oracle) send(ctx context.Context, request *wire.AskRequest) (*wire.AskResponse, error) {
	call, limit := ctx, o.plugin.options.AnswerTimeout
	if limit > 0 {
		// Not a deadline, which gRPC would have the plugin report first, in its own words.
		var cancel context.CancelFunc
		call, cancel = context.WithCancel(ctx)
		defer cancel()
		defer child.AfterFunc(limit, cancel)()
	} else {
		defer child.AfterFunc(o.plugin.options.Timeout, o.hintAtSilence)()
	}
	response, err := o.plugin.rpc.Ask(call, request)
	switch {
	case err != nil && call.Err() != nil && ctx.Err() == nil:
		return nil, o.fault("hangs: it gave no answer within %v; if it only needs more time, raise plugin_answer_timeout", limit)
	case err != nil:
		return nil, o.plugin.callError(ctx, err)
	}
	return response, o.failure(response.Failure)
}

// hintAtSilence only speaks, since an answer may rightly take hours.
func (o *oracle) hintAtSilence() {
	o.hint.Do(func() {
		o.plugin.process.output.notice("oracle %s has not answered in %v; still waiting, since plugin_answer_timeout is not set", o.part.Name, o.plugin.options.Timeout)
	})
}
