package child

import (
	"syscall"

	"golang.org/x/sys/unix"
)

func dieWithParent(*syscall.SysProcAttr) {}

// processesNear lists the system's processes.
func processesNear(map[int]bool) (all []process) {
	const zombie = 5
	listed, _ := unix.SysctlKinfoProcSlice("kern.proc.all") // without it, the process group is all that is known
	for _, p := range listed {
		session, err := unix.Getsid(int(p.Proc.P_pid))
		if err == nil && p.Proc.P_stat != zombie {
			all = append(all, process{pid: int(p.Proc.P_pid), parent: int(p.Eproc.Ppid), session: session})
		}
	}
	return all
}

func marked(string) []int { return nil }
