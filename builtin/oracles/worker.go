package oracles

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/child"
)

var errGone = errors.New("the program is gone")

// A worker is one running copy of a [Process]'s program.
type worker struct {
	child         *child.Child
	transcript    *transcript
	input, output *os.File
	lines         chan string // of its output; closed at the end
}

func startWorker(r *runner, slot int) (*worker, error) {
	t, err := r.newTranscript(fmt.Sprintf("process-%d", slot), r.Argv)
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
		time.AfterFunc(time.Second, func() { closeAll(w.output) })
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
func (w *worker) ask(ctx context.Context, point string) (bool, error) {
	select {
	case line, open := <-w.lines:
		if !open {
			return false, errGone
		}
		return false, fmt.Errorf("wrote %.80q unasked; it must write one line for each point, and all else to standard error", line)
	default:
	}
	// A program that does not read would block the write. If it is gone, its output tells.
	go func() { _, _ = w.input.WriteString(point + "\n") }()
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case line, open := <-w.lines:
		unit := strings.EqualFold(line, "true")
		if !open {
			w.await(ctx) // for its own exit status
			return false, errGone
		} else if !unit && !strings.EqualFold(line, "false") {
			return false, fmt.Errorf("answered %.80q to %.200s; it must write true or false, and all else to standard error", line, point)
		}
		return unit, nil
	}
}

func (w *worker) await(ctx context.Context) {
	select {
	case <-w.child.Exited():
	case <-ctx.Done():
	case <-time.After(2 * time.Second):
	}
}

// retire lets the program see the end of its input before it is ended.
func (w *worker) retire() {
	closeAll(w.input)
	w.await(context.Background())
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
