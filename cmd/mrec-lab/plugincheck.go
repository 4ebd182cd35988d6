package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func newPluginCheckCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check BINARY",
		Short: "Run the conformance suites on a plugin, and compare it with Hansel",
		Long: `Run the conformance suites on each recognizer, strategy and splitter of a plugin,
with its default arguments. They include every monotone function of up to five
Boolean variables. The worst and mean questions are printed beside Hansel's, and
for a part that fails, the smallest function on which it does.

BINARY is a path, or the name of a plugin in the plugin folders.`,
		Example: "  mrec-lab plugin check mine/mine",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := pluginOptions(cmd)
			if err != nil {
				return err
			}
			c := checker{host: host.New(options), ref: args[0], out: cmd.OutOrStdout()}
			defer c.host.Close()
			if _, err := os.Stat(c.ref); err == nil && !strings.ContainsAny(c.ref, `/\`) {
				c.ref = "./" + c.ref
			}
			return c.checkAll(cmd.Context())
		},
	}
}

type checker struct {
	host *host.Host
	ref  string
	out  io.Writer
}

func (c checker) checkAll(ctx context.Context) error {
	p, err := c.host.Open(ctx, c.ref, "")
	if err != nil {
		return err
	}
	fmt.Fprintf(c.out, "plugin %s, sha256 %s\n", p.Name, p.SHA256)
	var failed []string
	for _, part := range p.Parts {
		fmt.Fprintf(c.out, "\n%v\n", part)
		err := c.check(ctx, part)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failed = append(failed, part.Kind+" "+part.Name)
			c.showFailure(err)
		}
	}
	if failed != nil {
		return fmt.Errorf("plugin %s failed the check: %s", p.Name, strings.Join(failed, ", "))
	}
	return nil
}

func (c checker) check(ctx context.Context, part host.Part) error {
	switch {
	case part.Kind == "oracle":
		fmt.Fprintln(c.out, "  not checked: an oracle needs a grid of yours; recognize with verify= tests that it is monotone")
	case slices.ContainsFunc(part.Params, func(p host.Param) bool { return p.Required }):
		fmt.Fprintln(c.out, "  not checked: it has a required parameter; call package frameworktest from a Go test")
	case part.Kind == "recognizer":
		r := revivedRecognizer{revive(c, part, (*host.Plugin).Recognizer)}
		return checkCosts(ctx, c.out, frameworktest.CheckRecognizer, framework.CubeRecognizer(r), recognizers.Hansel(), r.start)
	case part.Kind == "strategy":
		s := revivedStrategy{revive(c, part, (*host.Plugin).Strategy)}
		return checkCosts(ctx, c.out, frameworktest.CheckStrategy, framework.Strategy(s), strategies.Hansel(), s.start)
	case part.Kind == "splitter":
		s, err := revive(c, part, (*host.Plugin).Splitter).get(ctx)
		if err == nil {
			err = frameworktest.CheckSplitter(ctx, s)
		}
		if err != nil {
			return err
		}
		fmt.Fprintln(c.out, "  passed")
	default:
		fmt.Fprintln(c.out, "  not checked: this mrec-lab has no parts of that kind")
	}
	return nil
}

// checkCosts runs a suite on a part and on Hansel's, and prints both costs.
func checkCosts[T any](ctx context.Context, out io.Writer, suite func(context.Context, T) ([]frameworktest.Cost, error), part, hansel T, start func(context.Context) error) error {
	if err := start(ctx); err != nil {
		return err
	}
	costs, err := suite(ctx, part)
	if err != nil {
		return err
	}
	baseline, err := suite(ctx, hansel)
	if err != nil {
		return err
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "maxima\tfunctions\tworst\tHansel's\tmean\tHansel's\t")
	for i, cost := range costs {
		fmt.Fprintf(w, "%v\t%d\t%d\t%d\t%.2f\t%.2f\t\n", cost.Maxima, cost.Functions, cost.Worst, baseline[i].Worst, cost.Mean, baseline[i].Mean)
	}
	fmt.Fprintln(w, "  passed")
	return w.Flush()
}

// showFailure writes the function as a script would, so that it can be run again.
func (c checker) showFailure(err error) {
	f, onFunction := errors.AsType[*frameworktest.Failure](err)
	if onFunction {
		err = f.Err
	}
	fmt.Fprintf(c.out, "  FAILED: %s\n", strings.ReplaceAll(err.Error(), "\n", "\n  "))
	if !onFunction {
		return
	}
	list := func(p framework.Point) string { return "[" + strings.Trim(p.String(), "(,)") + "]" }
	units := make([]string, len(f.LowerUnits))
	for i, p := range f.LowerUnits {
		units[i] = list(p)
	}
	fmt.Fprintf(c.out, "  The smallest function that fails:\n    g = Grid(%s)\n    f = oracles.from_units(g, [%s])\n", list(f.Maxima), strings.Join(units, ", "))
}

// A revived part starts its plugin again once that has crashed or hung, or else
// every later function would fail too, and pass for the smallest.
type revived[T any] struct {
	checker
	name   string
	create func(*host.Plugin, context.Context, string, map[string]any) (T, error)

	mu     sync.Mutex
	plugin *host.Plugin
	part   T
}

func revive[T any](c checker, part host.Part, create func(*host.Plugin, context.Context, string, map[string]any) (T, error)) *revived[T] {
	return &revived[T]{checker: c, name: part.Name, create: create}
}

func (r *revived[T]) get(ctx context.Context) (part T, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.plugin == nil || r.plugin.Err() != nil {
		p, err := r.host.Open(ctx, r.ref, "")
		if err == nil {
			part, err = r.create(p, ctx, r.name, nil)
		}
		if err != nil {
			return part, err
		}
		r.plugin, r.part = p, part
	}
	return r.part, nil
}

func (r *revived[T]) start(ctx context.Context) error {
	_, err := r.get(ctx)
	return err
}

// latest returns the part that start or a later get has made.
func (r *revived[T]) latest() any {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.part
}

func (r *revived[T]) Steady() bool       { return r.latest().(framework.Steady).Steady() }
func (r *revived[T]) CubesInFlight() int { return r.latest().(framework.Pipelined).CubesInFlight() }

type revivedRecognizer struct {
	*revived[framework.CubeRecognizer]
}

func (r revivedRecognizer) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	part, err := r.get(ctx)
	if err != nil {
		return err
	}
	return part.RecognizeCube(ctx, cube)
}

type revivedStrategy struct{ *revived[framework.Strategy] }

func (s revivedStrategy) Recognize(ctx context.Context, run *framework.Run) error {
	part, err := s.get(ctx)
	if err != nil {
		return err
	}
	return part.Recognize(ctx, run)
}
