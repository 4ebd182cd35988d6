package bindings

import (
	"fmt"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// maxWarnings is how many a session shows. A loop of runs may give thousands
// that differ only in a number.
const maxWarnings = 20

type warnedKey struct{}

// warn shows the warnings that the session has not shown yet, even if it is quiet.
func warn(c *interp.Call, warnings []string) {
	shown, _ := interp.Shared(c.Session, warnedKey{}, func() (map[string]bool, error) { // it cannot fail
		return map[string]bool{}, nil
	})
	for _, warning := range warnings {
		if shown[warning] || len(shown) > maxWarnings {
			continue
		}
		shown[warning] = true
		if len(shown) > maxWarnings {
			warning = "there are more warnings, which are not shown; each result lists its own in .warnings"
		}
		fmt.Fprintln(c.Console.Stderr(), "warning:", warning)
	}
}

// reworded puts warnings in the terms of the user, who may have written no script.
func reworded(c *interp.Call, warnings []string) (texts []string) {
	for _, warning := range warnings {
		texts = append(texts, c.Console.Reword(warning))
	}
	return texts
}

// showUntrusted prints what a run had found before its check failed, since the
// script gets no result.
func showUntrusted(c *interp.Call, diagnosis *framework.Diagnosis) {
	if diagnosis == nil || diagnosis.Before == nil {
		return
	}
	fmt.Fprintf(c.Console.Stderr(), "\nDo not trust this result. It is what the run had found before its answers contradicted each other.\n\n%s\n\n",
		formatResult(diagnosis.Before))
	warn(c, reworded(c, diagnosis.Before.Warnings))
}
