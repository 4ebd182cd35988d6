package bindings

import (
	"context"
	"fmt"
	"os"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Func("oracles.best_of(g, o, times=5)", `
		Takes the majority of ´times´ answers of ´o´.`, bestOf)
}

func bestOf(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		v     starlark.Value
		times int
	)
	if err := c.Unpack(&g, &v, &times); err != nil {
		return nil, err
	}
	member, err := g.oracle(c, v)
	if err != nil {
		return nil, err
	}
	majority, err := oracles.Vote(member, times)
	return made(c, g, majority, err)
}

// The two functions above are all that a new name takes.
func Example() {
	session := interp.NewSession(interp.Options{Stdout: os.Stdout})
	chunk, err := session.ReadChunk(func(bool) (string, error) {
		return "oracles.best_of(Grid([3]), lambda p: p[0] > 1)((2,))", nil
	})
	if err == nil {
		err = session.Eval(context.Background(), chunk)
	}
	fmt.Println(err, session.Close())
	// Output:
	// True
	// <nil> <nil>
}
