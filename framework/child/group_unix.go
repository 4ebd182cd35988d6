//go:build unix

package child

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// A group is the process group of a new session. With no terminal, a program
// that wants a password fails at once; in a background group it would hang.
type group struct{ id int }

func (g *group) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	dog := watchdog()
	if err := cmd.Start(); err != nil {
		return err
	}
	g.id = cmd.Process.Pid
	fmt.Fprintln(dog, "watch", g.id)
	return nil
}

// terminate asks the group to end, and reports whether it has any members.
func (g *group) terminate() bool { return syscall.Kill(-g.id, syscall.SIGTERM) == nil }

func (g *group) kill() { _ = syscall.Kill(-g.id, syscall.SIGKILL) }

func (g *group) release() { fmt.Fprintln(watchdog(), "forget", g.id) }

// watchdogScript keeps a list of groups, and kills them when its input closes.
const watchdogScript = `# mrec-lab watchdog
trap '' HUP INT TERM
ids=' '
while read -r verb id; do
	case $verb:$ids in
	watch:*) ids="$ids$id " ;;
	*" $id "*) ids="${ids%% $id *} ${ids#* $id }" ;;
	esac
done
for id in $ids; do kill -s KILL -- "-$id"; done`

// watchdog returns the input of the one process that cleans up if this one is
// killed. The system closes the pipe however this process ends.
var watchdog = sync.OnceValue(func() io.Writer {
	cmd := exec.Command("/bin/sh", "-c", watchdogScript)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = "/", []string{}, &syscall.SysProcAttr{Setsid: true}
	input, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return io.Discard // a system with no shell does without
	}
	return input
})

func statusOf(state *os.ProcessState) Status {
	if state != nil {
		if s, ok := state.Sys().(syscall.WaitStatus); ok && s.Signaled() {
			return Status{128 + int(s.Signal()), cmp.Or(unix.SignalName(s.Signal()), s.Signal().String())}
		}
	}
	return Status{Code: state.ExitCode()}
}
