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
	topicOracles.Func(`oracles.command(g, argv, *, timeout=None, on_timeout="error", retries=0, logs=None, env=None, false_codes=None,
		skip_codes=[125], invert=False, measure=False)`, `
		Runs a program for each question: exit status 0 is yes, 1 is no, and 125 says that the point cannot be
		tested. Any other status, or a signal, is an error.

		- ´argv´: the program and its arguments. No shell reads them. ´{axis}´ becomes that axis's level, and
		  other braces stay. The working folder is the script's.
		- ´timeout´: the longest that one try may take, as seconds or a string such as ´"5m"´.
		- ´on_timeout´: what a longer one means: ´"error"´, ´"no"´ (or ´False´), ´"yes"´ (or ´True´) or ´"skip"´.
		- ´retries´: how many more tries follow an error or a status in ´skip_codes´, with a growing pause.
		- ´logs´: a folder that gets each try's output in a new file, such as ´cpus=4,memory=2G.1.log´.
		- ´env´: a dict of more environment variables, in whose values ´{axis}´ works too. The journal stores
		  them, so pass secrets in mrec-lab's own environment.
		- ´false_codes´: more exit statuses that mean no. Signal n counts as 128+n, as in a shell.
		- ´skip_codes´: the exit statuses that mean "cannot be tested". ´false_codes´ wins over it.
		- ´invert´: failing is what is sought, so 0 is no, and 1 and the ´false_codes´ are yes.
		- ´measure´: after status 0, the last line of standard output is a number or a grade. Given a regular
		  expression, such as ´r"p99=(\S+)"´, the value is its first group in its last match. Status 1 is no
		  at every threshold. A number has no unit or separators.

		On a grid of ´subsets´, the argument ´{items}´ becomes one argument for each chosen item, and ´{file}´
		the path of a fresh file with one on each line. A command that has either gets no ´{axis}´.

		| Variable | Holds |
		|---|---|
		| ´MREC_LEVEL_CPUS´ | The level of the axis ´cpus´. Names are upper-cased, with ´_´ for all but ASCII letters and digits. Items, and axes that would share a variable, get none. |
		| ´MREC_POINT´ | The point as JSON, as ´oracles.process´ gets it. |
		| ´MREC_POINT_FILE´ | The path of a file with that JSON. The variables above are left out if they do not fit. |
		| ´MREC_SLOT´ | A number from 0 that no other call of this oracle in flight has. |

		When a call ends, so does all that the program has started, but for a daemon or a container.`, command)

	topicOracles.Func(`oracles.process(g, argv, *, timeout=None, on_timeout="error", retries=2, logs=None, env=None, false_codes=None)`, `
		Keeps a program running, one for each worker, which reads a point as JSON on each line and writes
		´true´, ´false´ or ´skip´ on a line; or, for a run that measures, a JSON number or string in place of
		´true´. It must flush each answer, and write all else to standard error.

		A point is an object of levels, an array on an unnamed grid, and an array of the chosen items on a grid
		of ´subsets´. A program that dies is started again; that uses up one of the ´retries´ unless it had
		answered before. If a fresh copy dies with one of the ´false_codes´, that is a no. ´timeout´ is for one
		answer, and ´logs´ get standard error. Otherwise the arguments are those of ´oracles.command´, without
		´{axis}´. When the script ends, each copy's input is closed, and it has two seconds to exit.`, process)
}

func command(c *interp.Call) (starlark.Value, error) {
	var (
		skipCodes []int
		invert    bool
		measure   starlark.Value
	)
	g, program, err := unpackProgram(c, &skipCodes, &invert, &measure)
	if err != nil {
		return nil, err
	}
	program.Invert = invert
	if c.Given("skip_codes") {
		program.SkipCodes = append([]int{}, skipCodes...) // An empty list must not be nil, which means the default.
	}
	switch v := measure.(type) {
	case starlark.Bool:
		program.Measure = bool(v)
	case starlark.String:
		program.Measure, program.Pattern = true, string(v)
	default:
		return nil, fmt.Errorf("for parameter measure: %w", interp.Mismatch(v, "True, False or a pattern"))
	}
	program.Notice = c.Notice
	noticeMisspelt(c, g, strings.Join(program.Argv, " "))
	o, err := oracles.Command(g.Grid, program)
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
	if err := c.Unpack(append([]any{&g, &argv, &p.Timeout, &onTimeout, &p.Retries, &logs, &env, &p.FalseCodes}, more...)...); err != nil {
		return nil, p, err
	}
	if c.Given("timeout") && p.Timeout == 0 {
		return nil, p, errors.New("timeout is 0; give a longer one, or None for no limit")
	}
	var failed [4]error
	p.Argv, failed[0] = arguments(c, argv)
	failed[1] = setOnTimeout(&p, onTimeout)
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

func setOnTimeout(p *oracles.Program, v starlark.Value) error {
	switch v {
	case starlark.String("error"):
		p.OnTimeout = framework.Unknown
	case starlark.String("no"), starlark.False:
		p.OnTimeout = framework.Zero
	case starlark.String("yes"), starlark.True:
		p.OnTimeout = framework.Unit
	case starlark.String("skip"):
		p.SkipOnTimeout = true
	default:
		return fmt.Errorf(`on_timeout is %s; give "error", "no", "yes" or "skip"`, interp.Brief(v))
	}
	return nil
}

var braced = regexp.MustCompile(`\$?\{\w+\}`)

// noticeMisspelt points out braces that stay, but were probably meant for an
// axis that the text does not use.
func noticeMisspelt(c *interp.Call, g *grid, text string) {
	names := []string{"items", "file"}
	if !framework.IsSubsets(g.Grid) {
		names = nil
		for i := range g.Maxima() {
			names = append(names, g.Axis(i).Name())
		}
	}
	unused := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return strings.Contains(text, "{"+name+"}") })
	for _, match := range slices.Compact(braced.FindAllString(text, -1)) {
		name := strings.Trim(match, "{}")
		if _, isAxis := g.byName[name]; !isAxis && match[0] != '$' && !slices.Contains(names, name) {
			if hint := interp.Suggest(name, unused); hint != "" {
				c.Notice(match + " names no axis, and stays as it is" + hint)
			}
		}
	}
}
