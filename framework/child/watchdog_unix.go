//go:build unix

package child

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
)

// watchdogScript keeps a list of session ids and marks. When its input closes it
// kills their processes, and removes the files whose paths begin with $1. It goes
// round several times, since a process may start another while it is sought.
const watchdogScript = `# mrec-lab watchdog
trap '' HUP INT TERM
list=' '
while read -r verb entry; do
	case $verb:$list in
	watch:*) list="$list$entry " ;;
	*" $entry "*) list="${list%% $entry *} ${list#* $entry }" ;;
	esac
done
in_listed_session() { case $list in *" $4 "*) true ;; *) false ;; esac; }
for round in 1 2 3; do
	marks=
	for entry in $list; do
		case $entry in
		*=*) marks="$marks -e $entry" ;;
		*) kill -s KILL -- "-$entry"; [ -e /proc/self/stat ] || pkill -KILL -s "$entry" ;;
		esac
	done
	[ -n "$marks" ] || break
	for file in $(grep -lF $marks /proc/[0-9]*/environ); do
		file=${file%/*}
		kill -s KILL "${file##*/}"
	done
	for file in /proc/[0-9]*/stat; do
		read -r line <"$file" && in_listed_session ${line##*) } && kill -s KILL "${line%% *}"
	done
done
rm -f -- "$1"*`

// watchdog returns the input of the one process that cleans up if this one is
// killed. The system closes the pipe however this process ends.
var watchdog = sync.OnceValue(func() io.Writer {
	cmd := exec.Command("/bin/sh", "-c", watchdogScript, "sh", tempPrefix())
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Setsid: true}
	cmd.Env = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH")}
	input, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return io.Discard // a system with no shell does without
	}
	return input
})

func watch(entry string)  { fmt.Fprintln(watchdog(), "watch", entry) }
func forget(entry string) { fmt.Fprintln(watchdog(), "forget", entry) }
