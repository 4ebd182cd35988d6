package child

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"
)

const (
	// The files of one fingerprint are read whole until that comes to wholeBytes.
	// Of the others, only the size and a few evenly spread pieces count.
	wholeBytes = 64 << 20
	pieces     = 16
	pieceBytes = 4 << 10
	mostFiles  = 1000
)

// Fingerprint returns a short digest of a program and of the files that its
// arguments name, in a shell's text too. It rests on their content alone, so a
// copy in another folder has the same. It is empty if no file is found.
//
// It leaves out what the program seems to write: a file after > or an option such
// as -o, and one with a name such as out.txt or run.log.
func Fingerprint(dir string, argv []string) string {
	hash, budget, seen := sha256.New(), int64(wholeBytes), map[string]bool{}
	for _, path := range namedFiles(dir, argv) {
		// A device, a pipe or a file of /proc has no size, and must not be read.
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || info.Size() == 0 || seen[path] || len(seen) == mostFiles {
			continue
		}
		seen[path] = true
		v := version{path, info.Size(), info.ModTime(), info.Size() <= budget}
		if v.whole {
			budget -= v.size
		}
		fmt.Fprintln(hash, v.size, v.digest())
	}
	if len(seen) == 0 {
		return ""
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

var (
	shellWord    = regexp.MustCompile(`>+\|?|[^\s;&|<>()'"=]+`)
	beforeOutput = regexp.MustCompile(`(?i)^(>.*|tee|touch|of|-o|-(.*[-_])?(out|output|log|report|results?|dest|save|junitxml)[-_]?(file|path|to)?)$`)
	outputName   = regexp.MustCompile(`(?i)(^|[^a-z])(out|output|logs?|results?|report|tmp|temp|cache|calls|count|counter|trace|state|scratch|history|dump|stats|metrics|timings?|pid|lock|db|sqlite3?)([^a-z]|$)`)
	sourceName   = regexp.MustCompile(`(?i)\.(py|sh|bash|[cm]?js|ts|rb|pl|php|lua|r|jl|go|rs|c|cc|cpp|java|jar|awk|sql|star|ps1|bat|cmd|exe)$`)
)

// namedFiles returns the paths that may be inputs of a command, the program first.
func namedFiles(dir string, argv []string) (paths []string) {
	add := func(name string) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(dir, name)
		}
		paths = append(paths, name)
	}
	if filepath.Base(argv[0]) != argv[0] {
		add(argv[0])
	} else if path, err := exec.LookPath(argv[0]); err == nil {
		add(path)
	}
	// An argument is tried as one path, as the value of an option, and as words.
	var names []string
	written, previous := map[string]bool{}, ""
	for _, arg := range argv[1:] {
		option, value, _ := strings.Cut(arg, "=")
		names = append(names, arg, value)
		written[arg] = written[arg] || beforeOutput.MatchString(previous)
		written[value] = written[value] || beforeOutput.MatchString(option)
		for _, word := range shellWord.FindAllString(arg, -1) {
			names = append(names, word)
			written[word] = written[word] || beforeOutput.MatchString(previous)
			if previous != "tee" || word != "-a" {
				previous = word
			}
		}
	}
	for _, name := range names {
		base := filepath.Base(name)
		if name != "" && !written[name] && !written[strings.TrimPrefix(name, "./")] && (sourceName.MatchString(base) || !outputName.MatchString(base)) {
			add(name)
		}
	}
	return paths
}

// A version is a file as it was at one time, and how much of it is read.
type version struct {
	path     string
	size     int64
	modified time.Time
	whole    bool
}

// digests spares a script with many runs from reading the files for each.
var digests sync.Map // of strings, by version

func (v version) digest() string {
	if known, ok := digests.Load(v); ok {
		return known.(string)
	}
	f, err := os.Open(v.path)
	if err != nil {
		return "unreadable"
	}
	defer func() { _ = f.Close() }()
	// A failed read gives another digest, and so at worst a needless warning.
	hash := sha256.New()
	if v.whole {
		_, _ = io.CopyN(hash, f, v.size)
	}
	for i := int64(0); !v.whole && i < pieces; i++ {
		_, _ = io.Copy(hash, io.NewSectionReader(f, max(0, v.size-pieceBytes)*i/(pieces-1), pieceBytes))
	}
	digest := fmt.Sprintf("%x", hash.Sum(nil))
	if time.Since(v.modified) > 2*time.Second { // or another edit might leave that time as it is
		digests.Store(v, digest)
	}
	return digest
}
