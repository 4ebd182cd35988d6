package plugins

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

var errMemory = errors.New("the memory limit is reached")

// failure converts an error, which may be nil.
func failure(err error) *wire.Failure {
	if err == nil {
		return nil
	}
	f := &wire.Failure{Message: strings.ToValidUTF8(err.Error(), "?")}
	switch {
	case errors.Is(err, errMemory):
		f.Reason = wire.Failure_MEMORY
	case errors.Is(err, framework.ErrStop):
		f.Reason = wire.Failure_STOP
	case errors.Is(err, framework.ErrUndo):
		f.Reason = wire.Failure_UNDO
	}
	return f
}

// guard runs the author's code. A panic fails that one call, so that the
// process can still serve a comparison or a check.
func guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic%s: %v", authorsLine(), cause)
		}
	}()
	return f()
}

// authorsLine returns the innermost place of a panic that is not in the
// runtime, the framework or this package.
func authorsLine() string {
	const module = "github.com/mrec-lab/mrec-lab/"
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		in := func(prefix string) bool { return strings.HasPrefix(frame.Function, prefix) }
		if !in("runtime.") && !in("internal/") && !in(module+"framework") && !in(module+"plugins.") {
			return fmt.Sprintf(" at %s:%d", frame.File, frame.Line)
		}
	}
	return ""
}
