//go:build unix

package oracles

import (
	"context"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

const reply = `case $point in '{"cpus":1,'*) echo false ;; *) printf 'True\r\n\n' ;; esac`

func process(t *testing.T, program Program) *Process {
	o, err := NewProcess(machine, program)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = o.Close() })
	return o
}

func askAll(t *testing.T, o framework.Oracle) {
	for p := range framework.Points(machine) {
		wantOutcome(t, outcome(askOne(t.Context(), o, p)), outcome(p[0] > 0, nil))
	}
}

func TestProcessLivesOn(t *testing.T) {
	program := shell(t, `exec 3>alive; sleep 1000 & printf x >> starts; while read -r point; do `+reply+`; done; echo bye >&2`)
	program.Logs = filepath.Join(program.Dir, "logs")
	allGone := lifeline(t, program.Dir)
	o := process(t, program)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { askAll(t, o) })
	}
	group.Wait()
	_ = o.Close()
	allGone()
	if starts := len(contentOf(program.Dir, "starts")); starts > 3 {
		t.Errorf("%d starts for 3 workers", starts)
	}
	wantOutcome(t, contentOf(program.Logs, "process-0.1.log"), "\nbye\n")
	wantOutcome(t, outcome(askOne(t.Context(), o, middle)), "closed")
}

func TestProcessIsRestarted(t *testing.T) {
	askAll(t, process(t, shell(t, `read -r point; `+reply)))
	askAll(t, process(t, shell(t, `read -r point; `+reply+`; read -r point; kill -KILL $$`)))
	program := shell(t, `[ -e warm ] || { : > warm; exit 1; }; while read -r point; do `+reply+`; done`)
	program.Retries = 1
	askAll(t, process(t, program))
}

func TestProcessFaults(t *testing.T) {
	for script, want := range map[string]string{
		`echo oops >&2; exit 1`:         "exited with status 1 without answering",
		`sleep 1000 & exit 0`:           "exited with status 0 without answering",
		`read p; echo oops >&2; exit 4`: "output:\n    oops",
		`read p; echo maybe; read p`:    `answered "maybe" to {"cpus":2,"memory size":"1G"}`,
		`yes | tr -d '\n'`:              "all else to standard error",
	} {
		wantOutcome(t, outcome(askOne(t.Context(), process(t, shell(t, script)), middle)), want)
	}
}

func TestProcessThatAnswersTwice(t *testing.T) {
	o := process(t, shell(t, `while read p; do echo true; echo true; done`))
	wantOutcome(t, outcome(askOne(t.Context(), o, middle)), "true")
	eventually(t, "the second line has come", func() bool { return len(o.idle[0].lines) > 0 })
	wantOutcome(t, outcome(askOne(t.Context(), o, middle)), "unasked")
}

func TestSilentProcessGetsAHint(t *testing.T) {
	program := shell(t, `cat > /dev/null`)
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	program.Notice = func(message string) {
		if strings.Contains(message, "flush") {
			cancel()
		}
	}
	o := process(t, program)
	o.patience = time.Millisecond
	wantOutcome(t, outcome(askOne(ctx, o, middle)), "canceled")

	program.Timeout = 20 * time.Millisecond
	wantOutcome(t, outcome(askOne(t.Context(), process(t, program), middle)), "flush")
}
