package child

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a job object. Windows ends its processes when its handle closes,
// and so when this process ends.
type group struct {
	job     windows.Handle
	process *os.Process
}

func (g *group) start(cmd *exec.Cmd) (err error) {
	if ext := strings.ToLower(filepath.Ext(cmd.Path)); (ext == ".bat" || ext == ".cmd") && strings.ContainsAny(strings.Join(cmd.Args[1:], ""), "\"%&<>^|\r\n") {
		return errors.New("cmd.exe would take an argument of this batch file for code; let it read the level from the environment")
	}
	if g.job, err = windows.CreateJobObject(nil, nil); err != nil {
		return err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
		err = cmd.Start()
	}
	if err != nil {
		g.release()
		return err
	}
	g.process = cmd.Process
	// This fails for a program that has ended already, which is no loss.
	_ = cmd.Process.WithHandle(func(h uintptr) { _ = windows.AssignProcessToJobObject(g.job, windows.Handle(h)) })
	return nil
}

// terminate kills, since Windows has no request that every program heeds.
func (g *group) terminate() bool {
	g.kill()
	return false
}

func (g *group) kill() {
	_ = windows.TerminateJobObject(g.job, 1)
	_ = g.process.Kill()
}

// killStrays has nothing to do, since nothing leaves a job.
func (g *group) killStrays() {}

func (g *group) release() { _ = windows.CloseHandle(g.job) }

func statusOf(state *os.ProcessState) Status { return Status{Code: state.ExitCode()} }
