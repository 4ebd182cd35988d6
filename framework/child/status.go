package child

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// A Status is how a program ended.
type Status struct {
	// Code is the exit status, or 128 plus the number of the signal, as a shell has it.
	Code int
	// Signal is a name such as "SIGKILL". It is empty if the program exited.
	Signal string
}

func (s Status) String() string {
	if s.Signal != "" {
		return "was killed by " + s.Signal
	}
	return fmt.Sprintf("exited with status %d", s.Code)
}

// explain adds the cure to the usual reasons why a program does not start.
func explain(s Spec, err error) error {
	name := s.Argv[0]
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, name)
	}
	_, absent := os.Stat(path)
	unlisted := errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot)
	orInterpreter := ", or put its interpreter before it"
	if s.PathOnly {
		orInterpreter = ""
	}
	switch {
	case errors.Is(err, syscall.E2BIG):
		return fmt.Errorf("%w: its arguments and environment are more than the system allows", syscall.E2BIG)
	case unlisted && absent == nil:
		return fmt.Errorf("%s is not on the PATH; for the file in the working folder, write ./%[1]s", name)
	case absent != nil && strings.ContainsAny(name, " \t"):
		return fmt.Errorf("there is no program %q; no shell splits the words, so give each as an argument of its own", name)
	case unlisted:
		return fmt.Errorf("%s is not on the PATH; install it, or give its path", name)
	case errors.Is(err, fs.ErrNotExist) && absent != nil:
		return fmt.Errorf("there is no file %s", path)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the interpreter that %s names is missing; check its #! line, which must not end in CRLF", name)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s is not executable; run chmod +x on it%s", name, orInterpreter)
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%s is not a program for this system; if it is a script, begin it with a #! line%s", name, orInterpreter)
	}
	return err
}
