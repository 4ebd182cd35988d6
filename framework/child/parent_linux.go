package child

import "syscall"

// dieWithParent covers the moment before the watchdog knows of a child.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
