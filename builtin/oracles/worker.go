package oracles

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/child"
)

var (
	errGone = errors.New("is gone")
	errMute = errors.New("closed its output without answering")
)

// A worker is one running copy of a [Process]'s program. It serves one call at a time.
type worker struct {
	child         *child.Child
	transcript    *transcript
	input, output *os.File
	lines         chan string // of its output; closed at the end
}

func startWorker(r *runner, slot int) (*worker, error) {
	t, err := r.newTranscript(func() string { return fmt.Sprintf("process-%d", slot) }, r.Argv)
	if err != nil {
		return nil, err
	}
	w := &worker{transcript: t, lines: make(chan string, 1)}
	spec := child.Spec{Argv: r.Argv, Dir: r.Dir, Env: append([]string{slotVariable(slot)}, r.variables(strings.Clone)...), Output: t}
	if spec.Stdin, w.input, err = os.Pipe(); err == nil {
		if w.output, spec.Stdout, err = os.Pipe(); err == nil {
			w.child, err = child.Start(spec)
		}
	}
	closeAll(spec.Stdin, spec.Stdout)
	if err != nil {
		closeAll(w.input, w.output)
		t.close(err)
		return nil, fmt.Errorf("the program %w%s", err, t.details())
	}
	go w.read()
	go func() {
		// What the program leaves behind must not keep its output open.
		<-w.child.Exited()
		w.child.End()
		child.AfterFunc(time.Second, func() { closeAll(w.output) })
	}()
	return w, nil
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // a nil or closed file only returns an error
	}
}

// read passes on the lines that are not blank. A long one comes in pieces, of
// which the first is already no answer.
func (w *worker) read() {
	defer close(w.lines)
	for reader := bufio.NewReader(w.output); ; {
		raw, _, err := reader.ReadLine()
		if err != nil {
			return
		}
		if line := strings.TrimSpace(strings.TrimPrefix(string(raw), "\uFEFF")); line != "" {
			w.lines <- line
		}
	}
}

// ask puts one question. After an error the caller must end the worker.
func (w *worker) ask(ctx context.Context, scale framework.Scale, point string) (framework.Observation, error) {
	var none framework.Observation
	select {
	case line, open := <-w.lines:
		if !open {
			return none, w.awaitExit(ctx)
		}
		return none, fmt.Errorf("wrote %.80q unasked; it must write one line for each point, and all else to standard error", line)
	default:
	}
	// A program that does not read would block the write. If it is gone, its output tells.
	go func() { _, _ = w.input.WriteString(point + "\n") }()
	line, open, err := await(ctx, w.lines)
	if err != nil {
		return none, err
	}
	if !open {
		return none, w.awaitExit(ctx)
	}
	seen, err := readReply(scale, line)
	if err != nil {
		return none, fmt.Errorf("answered %.80q to %.200s, %w", line, point, err)
	}
	return seen, nil
}

// readReply reads a line of a process. An error completes a sentence that has quoted it.
func readReply(scale framework.Scale, line string) (framework.Observation, error) {
	text := line
	quoted := strings.HasPrefix(line, `"`) && json.Unmarshal([]byte(line), &text) == nil
	measured, err := readMeasurement(scale, text)
	switch {
	case err == nil:
		return measured, nil
	case strings.EqualFold(text, "skip"):
		return framework.Observation{Outcome: framework.Skipped, Detail: "the program answered skip"}, nil
	case strings.EqualFold(line, "false"):
		return framework.Observed(false), nil
	case measuring(scale):
		return measured, fmt.Errorf("%w; it must write its measurement, false or skip, and all else to standard error", err)
	case strings.EqualFold(line, "true"):
		return framework.Observed(true), nil
	case quoted:
		return framework.Observation{Outcome: framework.Graded, Grade: text}, nil
	}
	return measured, errors.New("but it must write true, false or skip, and all else to standard error")
}

// awaitExit gives a program that is ending the time to do so with a status of its
// own. It returns errGone if it has, and else why not.
func (w *worker) awaitExit(ctx context.Context) error {
	patience, cancel := context.WithCancel(ctx)
	defer cancel()
	defer child.AfterFunc(2*time.Second, cancel)()
	if _, _, err := await(patience, w.child.Exited()); err != nil {
		return cmp.Or(ctx.Err(), errMute)
	}
	return errGone
}

// retire lets the program see the end of its input before it is ended.
func (w *worker) retire() {
	closeAll(w.input)
	_ = w.awaitExit(context.Background()) // it is ended either way
	w.end()
}

func (w *worker) end() child.Status {
	status := w.child.End()
	closeAll(w.input, w.output)
	for range w.lines { // lets read return
		continue
	}
	w.transcript.close(status)
	return status
}
