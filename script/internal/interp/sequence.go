package interp

import (
	"fmt"
	"math/big"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// maxItems keeps an endless sequence, such as the points of a huge grid, from
// filling the memory when a list is expected.
const maxItems = 1 << 26

var errTooLong = fmt.Errorf("the sequence is too long to hold, with more than %s items; loop over it instead", notation.Count(maxItems))

// tooLong reports whether v is known to have more than maxItems items. A lazy
// sequence may tell by a Size method, since its length need not fit an int.
func tooLong(v starlark.Value) bool {
	if lazy, ok := v.(interface{ Size() *big.Int }); ok {
		return lazy.Size().Cmp(big.NewInt(maxItems)) > 0
	}
	_, iterable := v.(starlark.Iterable)
	return iterable && starlark.Len(v) > maxItems
}

// Starlark's own functions would ask for the memory, and end the process with
// a Go stack trace.
func init() {
	for _, name := range []string{"enumerate", "list", "reversed", "set", "sorted", "tuple"} {
		collect := starlark.Universe[name].(*starlark.Builtin)
		declare(name, starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
			if len(args) > 0 && tooLong(args[0]) {
				return nil, fmt.Errorf("%s: %w", name, errTooLong)
			}
			return collect.CallInternal(thread, args, kwargs)
		}))
	}
}
