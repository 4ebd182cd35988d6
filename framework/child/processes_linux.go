package child

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// dieWithParent covers the moment before a child's mark can be seen.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }

// processesNear lists the system's processes, or none if the sessions are empty.
// They are after most calls, and that is far cheaper to find out.
func processesNear(sessions map[int]bool) (all []process) {
	pids := processIDs()
	if !slices.ContainsFunc(pids, func(pid int) bool {
		session, _ := unix.Getsid(pid)
		return sessions[session]
	}) {
		return nil
	}
	for _, pid := range pids {
		var (
			p     = process{pid: pid}
			state string
			group int
		)
		// The fields follow the program's name, which may hold any character.
		stat := readProc(pid, "stat")
		_, err := fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &p.parent, &group, &p.session)
		if err == nil && state != "Z" {
			all = append(all, p)
		}
	}
	return all
}

// marked lists the processes that were started with a variable.
func marked(variable string) []int {
	return slices.DeleteFunc(processIDs(), func(pid int) bool {
		return !bytes.Contains(readProc(pid, "environ"), []byte(variable))
	})
}

func processIDs() (pids []int) {
	proc, err := os.Open("/proc")
	if err != nil {
		return nil // the process group is then all that is known
	}
	defer func() { _ = proc.Close() }()
	names, _ := proc.Readdirnames(0)
	for _, name := range names {
		if pid, err := strconv.Atoi(name); err == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}

// readProc returns nothing for a process that is gone, or another user's.
func readProc(pid int, name string) []byte {
	text, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/" + name)
	return text
}
