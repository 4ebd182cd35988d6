//go:build unix

package keyboard

import (
	"context"
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// awaitInput waits until a read would not block, so that none is left behind to
// take a key meant for the REPL. It selects, since macOS cannot poll a terminal.
func awaitInput(ctx context.Context, f *os.File) {
	const setSize = 1024
	for fd := int(f.Fd()); fd >= 0 && fd < setSize && ctx.Err() == nil; {
		var set unix.FdSet
		set.Set(fd)
		wait := unix.Timeval{Usec: 50_000}
		if n, err := unix.Select(fd+1, &set, nil, nil, &wait); n != 0 && !errors.Is(err, unix.EINTR) {
			return
		}
	}
}
