package child

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
	"sync"
)

// tempPrefix begins the path of every temporary file of this process. It is
// absolute, since a child may work in another folder.
var tempPrefix = sync.OnceValue(func() string {
	prefix := filepath.Join(os.TempDir(), "mrec-lab-"+rand.Text()[:12]+"-")
	absolute, _ := filepath.Abs(prefix)
	return cmp.Or(absolute, prefix)
})

// TempFile writes a fresh file for a child to read, and returns its path. The
// caller must remove it. On Unix it is also removed if this process is killed.
func TempFile(content string) (string, error) {
	folder, name := filepath.Split(tempPrefix())
	f, err := os.CreateTemp(folder, name)
	if err != nil {
		return "", err
	}
	_, err = f.WriteString(content)
	if err = cmp.Or(err, f.Close()); err != nil {
		_ = os.Remove(f.Name())
		return "", err
	}
	return f.Name(), nil
}
