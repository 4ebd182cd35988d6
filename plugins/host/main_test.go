//go:build unix

package host_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/host"
)

func TestMain(m *testing.M) {
	if program, ok := programs[filepath.Base(os.Args[0])]; ok {
		program()
		return
	}
	check(os.Setenv("GORACE", "atexit_sleep_ms=0")) // or each plugin takes a second more
	m.Run()
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// A bench is a host whose one plugin folder has the programs, and what they print.
type bench struct {
	*host.Host
	dir string

	mu      sync.Mutex
	printed strings.Builder
}

func newBench(t testing.TB, options host.Options) *bench {
	b := &bench{dir: t.TempDir()}
	for name := range programs {
		check(os.Symlink(must(os.Executable()), filepath.Join(b.dir, name)))
	}
	options.Folders, options.Output = append(options.Folders, b.dir), b
	b.Host = host.New(options)
	t.Cleanup(b.Close)
	return b
}

func start(t testing.TB, name string) (*bench, *host.Plugin) {
	b := newBench(t, host.Options{})
	return b, must(b.Open(t.Context(), name, ""))
}

func (b *bench) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.printed.Write(p)
}

func (b *bench) output() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.printed.String()
}

func writeScript(dir, name, text string) {
	// Not while another test forks, whose child would hold the file open for writing.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	check(os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+text+"\n"), 0o777))
}

func wantError(t *testing.T, err error, pattern string) {
	t.Helper()
	if err == nil || !regexp.MustCompile("(?s)"+pattern).MatchString(err.Error()) {
		t.Errorf("got the error: %v\nwant one that matches: %s", err, pattern)
	}
}

// above is yes where the levels, weighted by 1, 2, 3 in turn, add up to more than limit.
func above(limit int) framework.Predicate {
	return func(p framework.Point) bool {
		sum := 0
		for i, level := range p {
			sum += level * (1 + i%3)
		}
		return sum > limit
	}
}
