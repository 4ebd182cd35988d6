package bindings

import (
	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	resultType.Method("explain()", `
		Returns the answer in plain sentences, such as "Passes when semver is 5.7.0 or later. ms makes no
		difference."

		A longer border becomes a table of up to 100 rows, and a goal gives the point that it sought. The text
		also says what is unfinished or undecided, and gives the confidence. It leaves out the ´warnings´. Its
		wording may change, so programs should read the attributes instead.`,
		func(_ *interp.Call, r *result) (starlark.Value, error) {
			return starlark.String(explain.Result(r.Result)), nil
		})
	contourSetType.Method("explain()", `Returns the answer for each threshold in plain sentences, as a ´result´ does.`,
		func(_ *interp.Call, set *contourSet) (starlark.Value, error) {
			return starlark.String(explain.Contours(set.Contours)), nil
		})
}
