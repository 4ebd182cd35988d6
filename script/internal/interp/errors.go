package interp

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
	starresolve "go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

const (
	maxCallers     = 12  // lines of a backtrace; runaway recursion has 100,000
	maxSourceRunes = 120 // of a quoted line
	maxMessage     = 8000
)

// A scriptError is a failure with its place in the script, ready to print.
type scriptError struct {
	text  string
	cause error
}

func (e *scriptError) Error() string { return e.text }
func (e *scriptError) Unwrap() error { return e.cause }

// explain adds to err its place, the source line, the callers and a hint.
func (s *Session) explain(err error) error {
	message, stack := locate(err)
	if len(stack) == 0 {
		return err
	}
	pos := stack[len(stack)-1].Pos
	s.mu.Lock()
	source := s.sources[pos.Filename()]
	s.mu.Unlock()
	lines, line := strings.Split(source, "\n"), ""
	// The parser gives the place after what it did not want.
	if strings.HasPrefix(message, "got newline") && pos.Col == 1 && pos.Line > 1 && int(pos.Line) <= len(lines) {
		pos.Line--
		pos.Col = int32(utf8.RuneCountInString(lines[pos.Line-1])) + 1
	}
	if int(pos.Line) <= len(lines) {
		line = lines[pos.Line-1]
	}
	if len(message) > maxMessage {
		message = strings.ToValidUTF8(message[:maxMessage/2]+" ... "+message[len(message)-maxMessage/2:], "")
	}
	message, hint := advise(message, line, int(pos.Col), s.globals.Keys())

	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s", pos, message)
	quote(&b, line, pos)
	writeCallers(&b, stack[:len(stack)-1])
	if hint != "" {
		b.WriteString("\nhint: " + hint)
	}
	return &scriptError{b.String(), err}
}

// locate returns the message of err and the script frames that led to it,
// outermost first, across threads and loaded files.
func locate(err error) (message string, stack starlark.CallStack) {
	message = err.Error()
	newThread := true
	for e := err; e != nil; e = cause(e) {
		switch e := e.(type) { //nolint:errorlint // the loop visits every link of the chain
		case *callbackError:
			newThread = true
		case *starlark.EvalError:
			if !newThread {
				stack = nil // a loaded file runs on the loader's thread, so its stack is whole
			}
			newThread = false
			for _, frame := range e.CallStack {
				if frame.Pos.Line > 0 {
					stack = append(stack, frame)
				}
			}
		case syntax.Error:
			return e.Msg, append(stack, starlark.CallFrame{Pos: e.Pos})
		case starresolve.ErrorList:
			return e[0].Msg, append(stack, starlark.CallFrame{Pos: e[0].Pos})
		}
	}
	return message, stack
}

// cause is errors.Unwrap that also follows, among joined errors, the first
// with a stack.
func cause(err error) error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return errors.Unwrap(err)
	}
	for _, e := range joined.Unwrap() {
		if errors.As(e, new(*callbackError)) {
			return e
		}
	}
	return nil
}

// quote writes the source line, and a caret under the column.
func quote(b *strings.Builder, line string, pos syntax.Position) {
	if strings.TrimSpace(line) == "" {
		return
	}
	runes := []rune(strings.ReplaceAll(line, "\t", " "))
	col := min(max(int(pos.Col)-1, 0), len(runes))
	if skip := col - maxSourceRunes*2/3; skip > 0 && len(runes) > maxSourceRunes {
		runes, col = append([]rune("..."), runes[skip:]...), col-skip+3
	}
	if len(runes) > maxSourceRunes {
		runes = append(runes[:maxSourceRunes], []rune("...")...)
	}
	number := fmt.Sprintf("%5d", pos.Line)
	fmt.Fprintf(b, "\n%s | %s\n%*s | %*s^", number, string(runes), len(number), "", runewidth.StringWidth(string(runes[:col])), "")
}

func writeCallers(b *strings.Builder, callers starlark.CallStack) {
	for i := 0; i < len(callers); i++ {
		if skip := len(callers) - maxCallers; i == maxCallers/2 && skip > 1 {
			fmt.Fprintf(b, "\n  ... %d more calls ...", skip)
			i += skip
		}
		frame := callers.At(i)
		fmt.Fprintf(b, "\n  called from %s", frame.Pos)
		if frame.Name != "<toplevel>" && frame.Name != "<expr>" {
			b.WriteString(" in " + frame.Name)
		}
	}
}

// An Abort is the panic by which a method of a script value that can return no
// error, such as Truth, ends the running function. Its caller gets Err.
type Abort struct{ Err error }

// recoverInto, when deferred, turns a panic into an error that names its place
// in one line.
func recoverInto(err *error) {
	r := recover()
	if r == nil {
		return
	}
	if abort, ok := r.(Abort); ok {
		*err = abort.Err
		return
	}
	pcs := make([]uintptr, 16)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs)])
	frame, more := frames.Next()
	for more && strings.HasPrefix(frame.Function, "runtime.") {
		frame, more = frames.Next()
	}
	*err = fmt.Errorf("internal error in %s: %v; this is a bug in mrec-lab, please report it with the script",
		frame.Function[strings.LastIndex(frame.Function, "/")+1:], r)
}
