package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Func(`oracles.command(g, argv, *, timeout=None, on_timeout="error", retries=0, logs=None, env=None, false_codes=None)`, `
		Runs a program for each question: exit status 0 is yes, and 1 is no. Any other status, or a signal,
		is an error.

		- ´argv´: the program and its arguments. No shell reads them. ´{axis}´ becomes that axis's level, and
		  other braces stay. The working folder is the script's.
		- ´timeout´: the longest that one try may take, as seconds or a string such as ´"5m"´.
		- ´on_timeout´: what a longer one means: ´"error"´, ´"no"´ (or ´False´) or ´"yes"´ (or ´True´).
		- ´retries´: how many more tries follow an error.
		- ´logs´: a folder that gets each call's output in a new file.
		- ´env´: a dict of more environment variables, in whose values ´{axis}´ works too.
		- ´false_codes´: more exit statuses that mean no. Signal n counts as 128+n, as in a shell.

		The environment has each level as ´MREC_LEVEL_AXIS´, the point as JSON in ´MREC_POINT´, and in
		´MREC_SLOT´ a number from 0 that no other call in flight has. When a call ends, so does all that the
		program has started.`, command)

	topicOracles.Func(`oracles.process(g, argv, *, timeout=None, on_timeout="error", retries=2, logs=None, env=None)`, `
		Keeps a program running, one for each worker, which reads a point as JSON on each line and writes
		´true´ or ´false´ on a line. It must flush each answer, and write all else to standard error.

		A point is an object of levels, or an array on an unnamed grid. A program that dies is started again;
		that uses up one of the ´retries´ unless it had answered before. ´timeout´ is for one answer, and
		´logs´ get standard error. Otherwise the arguments are those of ´oracles.command´, without ´{axis}´.`, process)
}

func command(c *interp.Call) (starlark.Value, error) {
	var falseCodes []int
	g, program, err := unpackProgram(c, &falseCodes)
	if err != nil {
		return nil, err
	}
	program.Notice = func(message string) { c.Console.Notice("%s: %s", c.Name(), message) }
	noticeMisspelt(c, g, strings.Join(program.Argv, " "))
	o, err := oracles.Command(g.Grid, program, falseCodes...)
	return made(c, g, o, err)
}

func process(c *interp.Call) (starlark.Value, error) {
	g, program, err := unpackProgram(c)
	if err != nil {
		return nil, err
	}
	// Even a quiet run must say why it seems to hang.
	program.Notice = func(message string) { fmt.Fprintf(c.Console.Stderr(), "%s: %s\n", c.Name(), message) }
	o, err := oracles.NewProcess(g.Grid, program)
	if err == nil {
		c.Cleanup(o.Close)
	}
	return made(c, g, o, err)
}

// unpackProgram unpacks the arguments that command and process share, and then more.
func unpackProgram(c *interp.Call, more ...any) (g *grid, p oracles.Program, err error) {
	var (
		argv, onTimeout starlark.Value
		logs            interp.Path
		env             *starlark.Dict
	)
	if err := c.Unpack(append([]any{&g, &argv, &p.Timeout, &onTimeout, &p.Retries, &logs, &env}, more...)...); err != nil {
		return nil, p, err
	}
	if c.Given("timeout") && p.Timeout == 0 {
		return nil, p, errors.New("timeout is 0; give a longer one, or None for no limit")
	}
	var failed [4]error
	p.Argv, failed[0] = arguments(c, argv)
	p.OnTimeout, failed[1] = timeoutAnswer(onTimeout)
	p.Env, failed[2] = variables(env)
	p.Dir, failed[3] = filepath.Abs(c.Dir())
	p.Logs = string(logs)
	return g, p, cmp.Or(failed[:]...)
}

func arguments(c *interp.Call, v starlark.Value) ([]string, error) {
	if _, ok := v.(starlark.String); ok {
		return nil, errors.New(`argv is a string, and no shell splits it; give a list, as in ["./test", "{x1}"], or ["sh", "-c", "..."] for a shell`)
	}
	var values []starlark.Value
	err := c.Convert(v, &values)
	argv := make([]string, len(values))
	for i := 0; err == nil && i < len(values); i++ {
		argv[i], err = word(values[i])
	}
	if err != nil {
		return nil, fmt.Errorf("for parameter argv: %w", err)
	}
	return argv, nil
}

func variables(env *starlark.Dict) (map[string]string, error) {
	if env == nil {
		return nil, nil
	}
	byName := map[string]string{}
	for key, v := range env.Entries() {
		name, keyErr := word(key)
		value, err := word(v)
		if err = cmp.Or(keyErr, err); err != nil {
			return nil, fmt.Errorf("for parameter env: %w", err)
		}
		byName[name] = value
	}
	return byName, nil
}

func word(v starlark.Value) (string, error) {
	switch v := v.(type) {
	case starlark.String:
		return string(v), nil
	case starlark.Int, starlark.Float:
		return v.String(), nil
	}
	return "", interp.Mismatch(v, "a string or a number")
}

func timeoutAnswer(v starlark.Value) (framework.Value, error) {
	switch v {
	case starlark.String("error"):
		return framework.Unknown, nil
	case starlark.String("no"), starlark.False:
		return framework.Zero, nil
	case starlark.String("yes"), starlark.True:
		return framework.Unit, nil
	}
	return 0, fmt.Errorf(`on_timeout is %s; give "error", "no" or "yes"`, interp.Brief(v))
}

var braced = regexp.MustCompile(`\$?\{\w+\}`)

// noticeMisspelt points out braces that stay, but were probably meant for an
// axis that the text does not use.
func noticeMisspelt(c *interp.Call, g *grid, text string) {
	var unused []string
	for i := range g.Maxima() {
		if name := g.Axis(i).Name(); !strings.Contains(text, "{"+name+"}") {
			unused = append(unused, name)
		}
	}
	for _, match := range slices.Compact(braced.FindAllString(text, -1)) {
		name := strings.Trim(match, "{}")
		if _, isAxis := g.byName[name]; !isAxis && match[0] != '$' {
			if hint := interp.Suggest(name, unused); hint != "" {
				c.Console.Notice("%s: %s names no axis, and stays as it is%s", c.Name(), match, hint)
			}
		}
	}
}
