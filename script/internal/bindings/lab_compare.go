package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicLab.Func(`compare(g, functions, strategies, *, workers=None, budget=None, time_limit=None, seed=None,
		name=None, memory_limit=None, goal=None, noise=None, confidence=0.95)`, `
		Runs each strategy on each function, checks that they agree, and returns a ´comparison´.

		- ´functions´: ´all_functions(g)´, a list of oracles or functions of one point, a dict from name to
		  either, or a single one.
		- ´strategies´: a dict from name to strategy, or a list of strategies under their own names.
		- ´workers´: the most runs at once. By default it is the setting; without one, oracles in memory get
		  every core and the others one run at a time. A run asks one question at a time, so no count depends on it.
		- ´budget´, ´time_limit´, ´seed´, ´memory_limit´, ´goal´, ´confidence´: as in ´recognize´, for each run.
		- ´name´: labels the rows and the progress.
		- ´noise´: a rate, or a dict of rates. Each run allows for that noise, and gets it too: function ´i´,
		  from 0, becomes ´oracles.noisy(g, f, noise, (seed << 32) + i)´. The column ´exact´ gives the share
		  of runs that were right.

		A run that fails, or ends short of the border or the goal, is counted in its row as failed, and the
		rest go on. A function that fails, or on which two strategies disagree, is an error.`, compare)
}

func compare(c *interp.Call) (starlark.Value, error) {
	var (
		g                *grid
		functions, parts starlark.Value
		budget           int
		memory           = c.Options.MemoryLimit
		o                = experiment.Options{Workers: c.Options.Workers, Seed: c.Options.Seed, Noisy: oracles.Noisy}
	)
	if err := c.Unpack(&g, &functions, &parts, &o.Workers, &budget, &o.TimeLimit, &o.Seed, &o.Name, &memory, &o.Goal, &o.Noise, &o.Confidence); err != nil {
		return nil, err
	}
	o.MemoryLimit = int64(memory)
	var err error
	if o.Budget, err = checkLimits(c, o.Workers, budget, &o.TimeLimit); err != nil {
		return nil, err
	}
	if o.Confidence, err = checkConfidence(c, o.Confidence); err != nil {
		return nil, err
	}
	cases, err := g.cases(c, functions)
	if err != nil {
		return nil, fmt.Errorf("for parameter functions: %w", err)
	}
	entries, err := toEntries(c, parts)
	if err != nil {
		return nil, fmt.Errorf("for parameter strategies: %w", err)
	}

	label := notation.Printable(cmp.Or(o.Name, "compare"))
	bar := c.Console.Bar(label)
	if bar.Shown() {
		o.Progress = func(done int) { bar.Set(progressOf(done, functions)) }
	}
	found, err := experiment.Compare(engineContext(c, framework.Options{Goal: o.Goal}), g, cases, entries, o)
	bar.Close()
	if err != nil {
		// The script ends here, and will not get to print what was measured.
		if found != nil && !c.Nested() && found.Rows[0].Completed+found.Rows[0].Failed > 0 {
			fmt.Fprintf(c.Console.Stderr(), "%s: stopped early, with these figures so far\n%v\n\n", label, found)
		}
		return nil, err
	}
	for _, r := range found.Rows {
		if r.Failed > 0 && !c.Nested() {
			c.Console.Notice("%s: %s failed on %s of %s", label, notation.Printable(r.Strategy),
				notation.Count(r.Failed), notation.Plural(r.Completed+r.Failed, "function"))
		}
	}
	return comparisonType.New(found), nil
}

func progressOf(done int, functions starlark.Value) (share float64, text string) {
	total := starlark.Len(functions)
	if total > 0 {
		return float64(done) / float64(total), notation.Count(done) + " of " + notation.Plural(total, "function")
	}
	if _, all := functions.(*functionSequence); all {
		return -1, notation.Count(done) + " of over " + notation.Plural(maxCountedFunctions, "function")
	}
	return -1, notation.Plural(done, "function")
}

// cases converts the argument functions.
func (g *grid) cases(c *interp.Call, v starlark.Value) (iter.Seq[experiment.Case], error) {
	if s, ok := v.(*functionSequence); ok {
		if how := g.difference(s.grid); how != "" {
			return nil, fmt.Errorf("all_functions was given another grid: %s; make both from one Grid", how)
		}
		return experiment.Cases(s.all), nil
	}
	if _, single := v.(starlark.Callable); single {
		v = starlark.Tuple{v}
	}
	var cases []experiment.Case
	err := eachNamed(c, v, "a list of oracles, or a dict from name to oracle", func(name string, item starlark.Value) error {
		o, err := g.oracle(c, item)
		cases = append(cases, experiment.Case{Name: name, Oracle: o})
		return err
	})
	return slices.Values(cases), err
}

func toEntries(c *interp.Call, v starlark.Value) (entries []experiment.Entry, err error) {
	err = eachNamed(c, v, "a dict from name to strategy", func(name string, item starlark.Value) error {
		s, err := toStrategy(c, item)
		if err != nil {
			return err
		}
		entry := experiment.Entry{Name: cmp.Or(name, s.String()), Strategy: s.impl}
		if s.scripted {
			entry.Strategy, entry.Serial = located(s.impl), true
		}
		entries = append(entries, entry)
		return nil
	})
	return entries, err
}

// eachNamed visits the values of a dict with their keys, or those of a list with no name.
func eachNamed(c *interp.Call, v starlark.Value, want string, visit func(name string, item starlark.Value) error) error {
	if dict, ok := v.(*starlark.Dict); ok {
		for key, item := range dict.Entries() {
			name, ok := starlark.AsString(key)
			if !ok {
				name = key.String()
			}
			if err := visit(name, item); err != nil {
				return fmt.Errorf("at %s: %w", interp.Brief(key), err)
			}
		}
		return nil
	}
	if _, ok := v.(starlark.Iterable); !ok {
		return interp.Mismatch(v, want)
	}
	var items []starlark.Value
	if err := c.Convert(v, &items); err != nil {
		return err
	}
	for i, item := range items {
		if err := visit("", item); err != nil {
			return fmt.Errorf("at index %d: %w", i, err)
		}
	}
	return nil
}

// located adds the script's line to the failures of s, which a row keeps as text alone.
func located(s framework.Strategy) framework.Strategy {
	return framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		err := s.Recognize(ctx, run)
		if errors.As(err, new(*framework.OracleError)) {
			return err
		}
		return withScriptLine(err)
	})
}

var comparisonType = interp.NewType[*experiment.Comparison](topicLab, "comparison", `
	What some strategies cost on some functions. ´print´ shows it as a table, with a note on each
	strategy that failed.`)

func init() {
	topicLab.Func("join_comparisons(comparisons)", `
		Returns the rows of a list of comparisons as one, as for a sweep over ´n´ or ´m´.`,
		func(c *interp.Call) (starlark.Value, error) {
			var parts []*experiment.Comparison
			if err := c.Unpack(&parts); err != nil {
				return nil, err
			}
			if len(parts) == 0 {
				return nil, errors.New("the list is empty; give at least one comparison")
			}
			return comparisonType.New(experiment.Join(parts...)), nil
		})

	comparisonType.Format((*experiment.Comparison).String)
	comparisonType.Attr("rows", `
		A list with a struct for each strategy, in the order given. The figures cover the runs that
		completed, and are ´None´ if there were none.

		| Field | Meaning |
		|---|---|
		| ´name´, ´strategy´, ´seed´ | As given to ´compare´. |
		| ´grid´, ´n´, ´m´ | The grid's shape as text, its number of axes, and its largest maximum. |
		| ´functions´, ´failed´, ´failure´ | The runs, those that did not complete, and why the first of them did not. |
		| ´best´, ´mean´, ´sd´, ´worst´ | Of the number of questions. ´sd´ is the standard deviation of the population. |
		| ´mean_floor´ | The mean number of border points, which any strategy must ask. |
		| ´mean_ratio´, ´worst_ratio´ | Of each run's questions to its function's floor. |
		| ´mean_rounds´, ´worst_rounds´ | Of the longest sequence of dependent questions. |
		| ´seconds´ | The times of the runs, added up. It alone differs between repeats. |
		| ´worst_index´, ´worst_name´ | The first function that cost ´worst´: its place from 0, and its name. |
		| ´worst_units´ | That function's lower units, for ´oracles.from_units´; ´None´ if it has over 1,000. |
		| ´goal´ | The goal in words, or ´None´. Under one, the floor, the ratios and ´worst_units´ are ´None´. |
		| ´false_no´, ´false_yes´, ´confidence´ | As given to ´compare´, or ´None´ without ´noise´. |
		| ´exact´ | Under ´noise´, the share of all the runs that completed with a right border or goal. |`,
		func(c *experiment.Comparison) (starlark.Value, error) {
			rows := make([]starlark.Value, len(c.Rows))
			for i, r := range c.Rows {
				rows[i] = rowValue(r)
			}
			return starlark.NewList(rows), nil
		})
	comparisonType.Method("select(*columns)", `
		Returns the same comparison, set to print and save only these fields of its rows, in this order.`,
		func(c *interp.Call, whole *experiment.Comparison) (starlark.Value, error) {
			var columns []string
			if err := c.Unpack(&columns); err != nil {
				return nil, err
			}
			selected, err := whole.Select(columns...)
			return comparisonType.New(selected), err
		})
	comparisonType.Method("save(path)", `
		Writes a ´.csv´ or ´.json´ file with every field at full precision, or a ´.md´ or ´.tex´ file with
		the table as it prints.`, func(c *interp.Call, saved *experiment.Comparison) (starlark.Value, error) {
		var path interp.Path
		if err := c.Unpack(&path); err != nil {
			return nil, err
		}
		return nil, saved.Save(string(path))
	})
}

func rowValue(r experiment.Row) starlark.Value {
	fields := starlark.StringDict{}
	for name, value := range r.Fields {
		switch value := value.(type) {
		case int:
			fields[name] = starlark.MakeInt(value)
		case []framework.Point:
			fields[name] = newGrid(r.Grid).pointList(value)
		default:
			fields[name] = levelValue(value)
		}
	}
	return starlarkstruct.FromStringDict(starlarkstruct.Default, fields)
}
