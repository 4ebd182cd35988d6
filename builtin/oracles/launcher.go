package oracles

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/child"
)

// The variables that hold the point. Only the system knows how many fit, so a
// launcher gives them up in this order when a start is refused.
const (
	allVariables = iota
	noPointVariable
	noLevelVariables
)

// A launcher hands a point to a command's program, and runs that to its end. It
// is safe for concurrent use.
type launcher struct {
	*runner
	template       template
	levelVariables []string
	notices        [noLevelVariables + 1]sync.Once
}

func newLauncher(r *runner) (*launcher, error) {
	t, err := newTemplate(r.grid, r.Program)
	return &launcher{runner: r, template: t, levelVariables: levelVariables(r.grid)}, err
}

// run returns how the program ended, unless it did not start or was cut short.
// The gauge may be nil.
func (l *launcher) run(ctx context.Context, p framework.Point, slot int, g *gauge) (child.Status, *transcript, error) {
	var itemsFile string
	if l.template.file {
		var err error
		if itemsFile, err = child.TempFile(l.template.lines(p)); err != nil {
			return child.Status{}, nil, fmt.Errorf("cannot write {file}: %w; set TMPDIR to a folder with room", err)
		}
		defer func() { _ = os.Remove(itemsFile) }()
	}
	argv, fill := l.template.fill(p, itemsFile)
	t, err := l.newTranscript(func() string { return l.title(p) }, argv)
	if err != nil {
		return child.Status{}, nil, err
	}
	spec := child.Spec{Argv: argv, Dir: l.Dir, Env: append([]string{slotVariable(slot)}, l.variables(fill)...), Output: t}
	if g != nil {
		spec.Capture = io.MultiWriter(g, t)
	}

	point := pointJSON(l.grid, p)
	pointFile, unwritten := child.TempFile(point + "\n")
	if unwritten == nil {
		defer func() { _ = os.Remove(pointFile) }()
	}
	running, err := l.start(spec, p, point, pointFile)
	if err != nil {
		t.close(err)
		return child.Status{}, nil, fmt.Errorf("the program %w%s", errors.Join(err, unwritten), t.details())
	}
	_, _, stopped := await(ctx, running.Exited())
	status := running.End()
	if stopped != nil { // whatever status it ended with is no answer
		f := l.cutShort(ctx, t)
		t.close(f.what)
		return child.Status{}, nil, f
	}
	t.close(status)
	return status, t, nil
}

// start starts the program with as many of the point's variables as fit. If the
// point has no file, as on a read-only system, they must all fit.
func (l *launcher) start(spec child.Spec, p framework.Point, point, pointFile string) (*child.Child, error) {
	own := spec.Env
	for leftOut := allVariables; ; leftOut++ {
		// The bare names remove what an outer run has set.
		spec.Env = []string{"MREC_POINT", "MREC_POINT_FILE"}
		if pointFile != "" {
			spec.Env = append(spec.Env, "MREC_POINT_FILE="+pointFile)
		}
		if leftOut < noPointVariable {
			spec.Env = append(spec.Env, "MREC_POINT="+point)
		}
		for i, name := range l.levelVariables {
			if name != "" && leftOut < noLevelVariables {
				spec.Env = append(spec.Env, name+"="+l.grid.Axis(i).Text(p[i]))
			}
		}
		spec.Env = append(spec.Env, own...)
		running, err := child.Start(spec)
		switch {
		case err == nil:
			l.tellLeftOut(leftOut)
			return running, nil
		case !errors.Is(err, syscall.E2BIG) || pointFile == "":
			return nil, err
		case leftOut == noLevelVariables && l.template.items:
			return nil, fmt.Errorf("%w; use {file} in place of {items}", err)
		case leftOut == noLevelVariables:
			return nil, fmt.Errorf("%w; let it read the point from the file that MREC_POINT_FILE names", err)
		}
	}
}

// tellLeftOut speaks once, and not to a program that plainly gets its point otherwise.
func (l *launcher) tellLeftOut(leftOut int) {
	if leftOut == allVariables || l.template.takesSet() {
		return
	}
	what := "MREC_POINT is"
	if leftOut == noLevelVariables {
		what = "MREC_POINT and the MREC_LEVEL variables are"
	}
	l.notices[leftOut].Do(func() {
		l.notice("the point is too long for the environment, so %s left out; the file that MREC_POINT_FILE names has it as JSON", what)
	})
}

// title names a call's log, as in cpus=4,memory=2G.
func (l *launcher) title(p framework.Point) string {
	if framework.IsSubsets(l.grid) {
		return "items=" + strings.Join(framework.Chosen(l.grid, p), ",")
	}
	parts := make([]string, len(p))
	for i, level := range p {
		parts[i] = l.grid.Axis(i).Name() + "=" + l.grid.Axis(i).Text(level)
	}
	return strings.Join(parts, ",")
}
