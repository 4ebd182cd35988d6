package main

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script"
)

// A setting is one value that a flag, a MREC_* variable or a settings file may
// give. To add one, add its field to script.Options and an entry to settings,
// here or from an init function beside the feature's command.
type setting struct {
	// key is the name in a file, such as memory_limit. It also gives the
	// variable MREC_MEMORY_LIMIT and the flag --memory-limit.
	key   string
	usage string // a `word` in backquotes names the flag's argument
	unset string // what config shows when nothing sets it

	flag   bool // run and repl have a flag for it; a secret should not
	toggle bool // the flag takes no argument

	// show returns the value as config may print it. It is set for a value that
	// is, or may contain, a secret.
	show func(text string) string

	// apply checks a value and stores it.
	apply func(o *script.Options, v settingValue) error
}

var settings = []setting{
	{
		key: "workers", flag: true, unset: "one oracle call at a time",
		usage: "keep `N` oracle calls in flight",
		apply: func(o *script.Options, v settingValue) error {
			n, err := v.integer(1, framework.MaxWorkers)
			o.Workers = int(n)
			return err
		},
	},
	{
		key: "seed", flag: true, unset: "0",
		usage: "seed every random choice with `N`",
		apply: func(o *script.Options, v settingValue) (err error) {
			o.Seed, err = v.integer(math.MinInt64, math.MaxInt64)
			return err
		},
	},
	{
		key: "memory_limit", flag: true, unset: "2GiB",
		usage: "end a recognition whose knowledge outgrows `SIZE`, such as 500MB",
		apply: func(o *script.Options, v settingValue) error { return v.unmarshal(&o.MemoryLimit) },
	},
	{
		key: "quiet", flag: true, toggle: true, unset: "false",
		usage: "show no progress, summaries or notices",
		apply: func(o *script.Options, v settingValue) (err error) {
			o.Quiet, err = v.boolean()
			return err
		},
	},
}

func (s setting) flagName() string { return strings.ReplaceAll(s.key, "_", "-") }
func (s setting) variable() string { return "MREC_" + strings.ToUpper(s.key) }

// hidden is the show function of a setting that is a secret as a whole.
func hidden(string) string { return "(hidden)" }

// addSettingFlags gives cmd the flags of the named settings, or of all.
func addSettingFlags(cmd *cobra.Command, keys ...string) {
	for _, s := range settings {
		switch {
		case !s.flag || len(keys) > 0 && !slices.Contains(keys, s.key):
		case s.toggle:
			cmd.Flags().Bool(s.flagName(), false, s.usage)
		default:
			cmd.Flags().String(s.flagName(), "", s.usage)
		}
	}
}

// A settingValue is a setting as one source gave it. Its methods are stricter
// than viper's, which would read 2.7 workers as 2.
type settingValue struct {
	raw    any    // a string from a flag or variable; anything from a file
	source string // for people: "--workers", "MREC_WORKERS" or the file's path
	dir    string // what a relative path starts from: the file's folder, or ""
}

// text returns a single value as text.
func (v settingValue) text() (string, error) {
	switch v.raw.(type) {
	case []any, map[string]any:
		return "", errors.New("want a single value, not a list or a table")
	}
	return fmt.Sprint(v.raw), nil
}

// resolve returns a path in the value as seen from the working folder.
func (v settingValue) resolve(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		home, _ := os.UserHomeDir()
		return filepath.Join(home, rest)
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(v.dir, path)
}

func (v settingValue) integer(least, most int64) (int64, error) {
	n, err := strconv.ParseInt(strings.TrimSpace(fmt.Sprint(v.raw)), 10, 64)
	if err != nil && least == math.MinInt64 {
		return 0, fmt.Errorf("got %q, want a whole number", fmt.Sprint(v.raw))
	}
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("got %q, want a whole number from %d to %d", fmt.Sprint(v.raw), least, most)
	}
	return n, nil
}

func (v settingValue) boolean() (bool, error) {
	switch strings.ToLower(strings.TrimSpace(fmt.Sprint(v.raw))) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("got %q, want true or false", fmt.Sprint(v.raw))
}

func (v settingValue) unmarshal(into encoding.TextUnmarshaler) error {
	text, err := v.text()
	if err != nil {
		return err
	}
	return into.UnmarshalText([]byte(text))
}
