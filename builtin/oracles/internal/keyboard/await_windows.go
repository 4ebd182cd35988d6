package keyboard

import (
	"context"
	"os"
)

// awaitInput does nothing: Ctrl-C itself ends a read of the Windows console.
func awaitInput(context.Context, *os.File) {}
