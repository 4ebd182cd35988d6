//go:build unix

package child

import (
	"cmp"
	"crypto/rand"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A group is a new session, and any session that a descendant of its members is
// found in. A process group would not do, since programs such as GNU timeout
// make their own. With no terminal, a program that wants a password fails at
// once; in a background group it would hang.
type group struct {
	id       int
	sessions map[int]bool
	// mark is a variable that only this child and its descendants have. It finds
	// them when the id is not known yet, or no longer leads to them.
	mark string
}

// A process is one that has not ended.
type process struct{ pid, parent, session int }

func (g *group) start(cmd *exec.Cmd) error {
	g.mark = "MREC_CHILD=" + rand.Text()
	cmd.Env = append(cmd.Env, g.mark)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	watch(g.mark)
	if err := cmd.Start(); err != nil {
		forget(g.mark)
		return err
	}
	g.id = cmd.Process.Pid
	g.sessions = map[int]bool{g.id: true}
	watch(strconv.Itoa(g.id))
	return nil
}

// members returns the group's processes, on a system that can list them.
func (g *group) members() (found []process) {
	all := processesNear(g.sessions)
	isMember := map[int]bool{}
	for before := -1; before < len(found); {
		before = len(found)
		for _, p := range all {
			if !isMember[p.pid] && (g.sessions[p.session] || isMember[p.parent]) {
				isMember[p.pid], g.sessions[p.session] = true, true
				found = append(found, p)
			}
		}
	}
	return found
}

// signal sends each member a signal, and reports whether it found any on its
// list, and whether the first process group is still there.
func (g *group) signal(s syscall.Signal) (listed, first bool) {
	members := g.members() // before a parent's death cuts the line to its children
	first = syscall.Kill(-g.id, s) == nil
	for _, p := range members {
		// A second request to end may cut short what a program does about the first.
		if id, _ := unix.Getpgid(p.pid); id != g.id {
			_ = syscall.Kill(p.pid, s)
		}
	}
	return len(members) > 0, first
}

// terminate asks the group to end, and reports whether it has any members.
func (g *group) terminate() bool {
	listed, first := g.signal(syscall.SIGTERM)
	return listed || first
}

// kill waits for the members to go, so that they cannot disturb the next
// measurement, and kills any that they have started meanwhile.
func (g *group) kill() {
	for pause := time.Millisecond; pause < time.Second; pause *= 2 {
		listed, _ := g.signal(syscall.SIGKILL)
		if !listed {
			return
		}
		time.Sleep(pause)
	}
}

// killStrays kills what has left the group, where the system shows the mark.
func (g *group) killStrays() {
	for _, pid := range marked(g.mark) {
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
}

func (g *group) release() {
	forget(strconv.Itoa(g.id))
	forget(g.mark)
}

func statusOf(state *os.ProcessState) Status {
	if state != nil {
		if s, ok := state.Sys().(syscall.WaitStatus); ok && s.Signaled() {
			return Status{128 + int(s.Signal()), cmp.Or(unix.SignalName(s.Signal()), s.Signal().String())}
		}
	}
	return Status{Code: state.ExitCode()}
}
