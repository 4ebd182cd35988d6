package textfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, making missing
// folders. If fill or the disk fails, the old file stays as it was. A replaced
// file keeps its permissions, and a symbolic link to it stays a link.
// The writer is buffered, and Write reports a failed write that fill ignores.
// Its errors begin with the path.
func Write(path string, fill func(w io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		return fmt.Errorf("%s: is a folder or a device, not a file", path)
	}
	if err := replace(target, old, fill); err != nil {
		return pathError(path, err)
	}
	return nil
}

func replace(target string, old fs.FileInfo, fill func(io.Writer) error) (err error) {
	dir := filepath.Dir(target)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	// Not os.CreateTemp: its mode 0600 would ignore the user's umask.
	temp := filepath.Join(dir, ".mrec-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = f.Close()
			_ = os.Remove(temp)
		}
	}()
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	w := bufio.NewWriter(f)
	if err := fill(w); err != nil {
		return err
	}
	if err := cmp.Or(w.Flush(), f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(temp, target); err != nil {
		return err
	}
	// Make the rename durable where a folder can be synced (not on Windows).
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
	return nil
}
