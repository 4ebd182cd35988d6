package bindings

import (
	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Func("oracles.ask(g, question)", `
		Asks a person, who answers yes, no, skip, undo or stop; or, in a run that measures, a number or a
		grade in place of yes. In ´question´, ´{axis}´ becomes that axis's level, and the levels of other axes
		are listed below it. On a grid of ´subsets´ the chosen items stand in place of ´{items}´, or below.

		Questions go to standard error, one at a time. Answers come from standard input, which may be a pipe;
		its end is a stop. With a journal, the next run goes on where this one stopped.`, ask)
}

type interviewKey struct{}

func ask(c *interp.Call) (starlark.Value, error) {
	var (
		g        *grid
		question string
	)
	if err := c.Unpack(&g, &question); err != nil {
		return nil, err
	}
	noticeMisspelt(c, g, question)
	interview, err := interp.Shared(c.Session, interviewKey{}, func() (*oracles.Interview, error) {
		return oracles.NewInterview(c.Options.Stdin, c.Console.Stderr()), nil
	})
	return made(c, g, interview.Oracle(g.Grid, question), err)
}
