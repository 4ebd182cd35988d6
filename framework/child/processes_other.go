//go:build unix && !linux && !darwin

package child

import "syscall"

// On these systems a group is the first process group alone.

func dieWithParent(*syscall.SysProcAttr)   {}
func processesNear(map[int]bool) []process { return nil }
func marked(string) []int                  { return nil }
