package bindings

import (
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	resultType.Method("json()", `Returns the text that ´save´ writes to a ´.json´ file.`,
		func(c *interp.Call, r *result) (starlark.Value, error) {
			if err := c.Unpack(); err != nil {
				return nil, err
			}
			var text strings.Builder
			err := r.WriteJSON(&text)
			return starlark.String(strings.TrimSuffix(text.String(), "\n")), err
		})
}
