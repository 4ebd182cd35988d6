package bindings

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/remote"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Func("oracles.remote(g, queue)", `
		Has the workers that ´serve´ a queue answer, on any number of machines. They meet at the broker that
		´--nats´ names. Give ´recognize´ as many ´workers´ as they have between them.

		The broker must be there at the start. If it goes away later, or there is no worker, the run says so
		and waits. If the run fails or is killed, the same command takes up the answers that the broker has kept.`, remoteOracle)

	topicWorkers.Func("serve(g, oracle, queue, *, workers=None, idle=None, name=None)", `
		Answers the questions of ´oracles.remote(g, queue)´ with ´oracle´, until it is interrupted. ´g´ must
		have the experiment's axes and levels. An error of the oracle goes to the experiment, and the worker
		carries on.

		- ´queue´: 1 to 64 letters, digits, ´-´ and ´_´. It stands for the function: give another function
		  another queue.
		- ´workers´: how many oracle calls to keep in flight; by default the setting, or else one. A script
		  function takes one question at a time.
		- ´idle´: return after so long without a question, as seconds or a string such as ´"10m"´.
		- ´name´: is shown with this worker's errors; by default its host and process id.`, serve)
}

var errNoBroker = errors.New(`no broker is set; start one with "mrec-lab broker", and give its URL with --nats`)

// remoteNotice ignores --quiet: even a quiet run must say why it seems to hang.
func remoteNotice(c *interp.Call) func(string) {
	return func(message string) { fmt.Fprintf(c.Console.Stderr(), "%s: %s\n", c.Name(), message) }
}

// A remoteRun is the oracle of all of a session's calls of oracles.remote with one queue and grid.
type remoteRun struct {
	*remote.Oracle
	queue string
	grid  *grid
}

type remoteKey struct{}

func remoteOracle(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		queue string
	)
	if err := c.Unpack(&g, &queue); err != nil {
		return nil, err
	}
	if c.Options.NATS.URL == "" {
		return nil, errNoBroker
	}
	runs, _ := interp.Shared(c.Session, remoteKey{}, func() (*[]*remoteRun, error) { return new([]*remoteRun), nil })
	if i := slices.IndexFunc(*runs, func(r *remoteRun) bool { return r.queue == queue && g.difference(r.grid) == "" }); i >= 0 {
		return made(c, g, (*runs)[i], nil)
	}
	ctx := c.Context()
	o, err := remote.Open(ctx, g.Grid, queue, remote.Options{Broker: c.Options.NATS, Tickets: tickets(c.Provenance()), Notice: remoteNotice(c)})
	if err != nil {
		return nil, err
	}
	c.Cleanup(func() error {
		if c.Finished() || givenUp(ctx) {
			return o.Close()
		}
		return o.Suspend()
	})
	run := &remoteRun{o, queue, g}
	*runs = append(*runs, run)
	return made(c, g, run, nil)
}

// givenUp reports whether Ctrl-C ended ctx. Any other signal is a kill, such as
// a job's time limit, and not the user's wish.
func givenUp(ctx context.Context) bool {
	var cause interface{ Signal() os.Signal }
	return errors.As(context.Cause(ctx), &cause) && cause.Signal() == os.Interrupt
}

// tickets returns the places where a run is known again after a kill: by its
// script's path, parameters and seed. The place beside the script is first, for
// that is what another node or container is most likely to share.
func tickets(p interp.Provenance) []string {
	if len(p.Scripts) == 0 {
		return nil
	}
	path, err := filepath.Abs(p.Scripts[0].Name)
	if err != nil {
		return nil
	}
	if resolved, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(resolved, filepath.Base(path))
	}
	name := fmt.Sprintf(".mrec-run-%.8x", sha256.Sum256(fmt.Appendf(nil, "%q %q %d", path, p.Params, p.Seed)))
	places := []string{filepath.Join(filepath.Dir(path), name)}
	if cache, err := os.UserCacheDir(); err == nil {
		places = append(places, filepath.Join(cache, "mrec-lab", name))
	}
	return places
}

// resumeRemote starts a recognition from what the broker has kept for it, however
// deep in the oracle a remote one lies. If there is one and the number of workers
// is not set, it says once that only one question will be in flight.
func resumeRemote(c *interp.Call, oracle framework.Oracle, options *framework.Options) (err error) {
	ctx := c.Context()
	if options.Workers == 0 {
		ctx = context.WithValue(ctx, onResumeKey{}, sync.OnceFunc(func() {
			c.Console.Notice("oracles.remote: asking one question at a time; --workers N keeps N in flight")
		}))
	}
	options.Journal, err = framework.Resume(ctx, oracle, options.Journal)
	return err
}

// onResumeKey is the context key of a func() that each remote oracle calls as it is resumed.
type onResumeKey struct{}

func (r *remoteRun) Resume(ctx context.Context, j framework.Journal) (framework.Journal, error) {
	if onResume, ok := ctx.Value(onResumeKey{}).(func()); ok {
		onResume()
	}
	return r.Oracle.Resume(ctx, j)
}

func serve(c *interp.Call) (starlark.Value, error) {
	var (
		g       *grid
		v       starlark.Value
		queue   string
		options = remote.WorkerOptions{Broker: c.Options.NATS, Slots: c.Options.Workers, Notice: remoteNotice(c)}
	)
	if err := c.Unpack(&g, &v, &queue, &options.Slots, &options.Idle, &options.Name); err != nil {
		return nil, err
	}
	o, err := g.oracle(c, v)
	switch {
	case err != nil:
		return nil, fmt.Errorf("for parameter oracle: %w", err)
	case c.Given("workers") && options.Slots == 0:
		return nil, errors.New("workers is 0; give 1 or more")
	case options.Broker.URL == "":
		return nil, errNoBroker
	case c.Given("idle"):
		options.Idle = max(options.Idle, time.Nanosecond)
	}
	if c.Options.Quiet {
		options.Notice = nil
	}
	if f, ok := o.(*functionOracle); ok {
		// More slots would only keep questions from workers that are free.
		o, options.Slots = placedErrors{f}, min(options.Slots, 1)
	}
	return nil, remote.Serve(c.Context(), g.Grid, o, queue, options)
}

// placedErrors puts the script's line in the text of each error, since a worker sends only that text.
type placedErrors struct{ framework.Oracle }

func (o placedErrors) Describe() framework.Description { return framework.Describe(o.Oracle) }

func (o placedErrors) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	return withScriptLine(framework.Observe(ctx, o.Oracle, scale, points, seen))
}
