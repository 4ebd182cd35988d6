package interp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
)

// A habit is something that works in Python and fails here. It is recognised by
// the error's message and by the failing line, with its strings emptied.
type habit struct {
	message, line *regexp.Regexp
	hint          string
}

func newHabit(message, line, hint string) habit {
	return habit{regexp.MustCompile(message), regexp.MustCompile(line), hint}
}

const parseError = `^got |^unexpected |^syntax error`

var habits = []habit{
	newHabit(parseError, `^\s*(import|from)\s`, `Starlark has no import: json and math are always there, and load("file.star", "name") reads another script`),
	newHabit(parseError, `^\s*(try|except|finally|raise)\b`, `Starlark has no exceptions: fail("why") ends the script`),
	newHabit(parseError, `^\s*class\s`, `Starlark has no classes: use struct(a = 1), or a dict`),
	newHabit(parseError, `^\s*assert\s`, `Starlark has no assert: write if not condition: fail("why")`),
	newHabit(parseError, `^\s*(global|nonlocal)\s`, `a function cannot rebind an outer variable: keep the value in a list or dict, as in count[0] += 1`),
	newHabit(parseError, `^\s*with\s`, `Starlark has no with: read_file(path) returns a file's text`),
	newHabit(parseError, `^\s*del\s`, `Starlark has no del: use pop`),
	newHabit(parseError, `\byield\b`, `Starlark has no yield: return a list`),
	newHabit(parseError, `^\s*print\s+[^(=\s]`, `print is a function: write print(x)`),
	newHabit(`^got string literal`, `\b[fF]""`, `Starlark has no f-strings: write "{} of {}".format(a, b), or "%s" % a`),
	newHabit(`^got '\*\*'`, `[\w)\]]\s*\*\*`, `Starlark has no **: write math.pow(x, y), which is a float, or 1 << n for a power of two`),
	newHabit(`^got for\b`, ``, `Starlark has no generator expressions: add brackets, as in sum([x for x in xs])`),
	newHabit(`does not associate with`, ``, `comparisons do not chain: write a < b and b < c`),
	newHabit(parseError, `\bis\s`, `Starlark has no "is": write x == None or x != None`),
	newHabit(parseError, `&&|\|\||!\s*[\w(]`, `write and, or and not`),
	newHabit(`^got string literal`, `""\s*""|^\s*""`, `adjacent strings are not joined: put + between them, or a comma`),
	newHabit(`^got ',', want ':'|^got '}', want ':'`, `\{`, `Starlark has no set literals: write set([1, 2])`),
	newHabit(parseError, `^\s*def\s.*(\w\s*:\s*\w.*\)|->)`, `Starlark has no type annotations: drop them`),
	newHabit(`^got newline, want ':'`, ``, `end this line with a colon`),
	newHabit(`want indent$`, ``, `indent the lines of a block`),
	newHabit(`^got '=', want newline`, `=.*=`, `assignments do not chain: write one on each line`),
	newHabit(`^got '=', want ':'`, `^\s*(if|elif|while)\b`, `compare with ==`),
	newHabit(`^got identifier`, `\b\d+_\d`, `numbers have no underscores: write 1000`),
	newHabit(`^got .*, want '[)\]}]'|^got end of file`, ``, `a comma is missing, or a bracket on this line or above is not closed`),
	newHabit(`^unexpected input character`, `[“”‘’]`, `these are typographic quotes: write straight ones`),
	newHabit(`^unknown conversion %|format spec features not supported`, ``, `formats have no width or precision: write math.round(x * 100) / 100 for two decimals, and " " * n to pad`),
	newHabit(`^(local|global) variable \w+ referenced before assignment`, `[-+*/|]=`, `a function cannot rebind an outer variable: keep the value in a list or dict, as in count[0] += 1`),
	newHabit(`string value is not iterable`, ``, `loop over text.elems() or text.split()`),
	newHabit(`list has no \.sort `, ``, `write xs = sorted(xs)`),
	newHabit(`(list|dict) has no \.copy `, ``, `copy with list(xs) or dict(d)`),
	newHabit(`^print: unexpected keyword argument "(end|file|flush)"`, ``, `print writes whole lines: collect the parts, then print("".join(parts))`),
	newHabit(`string has no \.(ljust|rjust|center|zfill) `, ``, `pad with text + " " * (width - len(text))`),
	newHabit(`point has no \.(keys|values|items|get) `, ``, `dict(p) converts a point`),
	newHabit(`^invalid call of non-function`, `\.\w+\(\)`, `an attribute takes no brackets, as in r.queries`),
	newHabit(`got float, want int`, ``, `int(x) makes a whole number, and // divides whole numbers`),
	newHabit(`type functions has no len`, ``, `there are too many to count: take a smaller grid, or sample them with random_function`),
	newHabit(`type (points|cubes) has no len|operation (points|cubes|functions)\[| in (points|cubes|functions)$`, ``, `this sequence is lazy: loop over it, or write list(...); g.size counts a grid's points`),
	newHabit(`cannot encode builtin_function_or_method`, ``, `encode attributes, as in json.encode(r.lower_units); r.save("r.json") writes a whole result`),
	newHabit(`(op: |^)(skip \S+ \w+|\w+ \S+ skip)( not implemented)?$`, ``, `the test could not be run there: check its value first, as in if value == SKIP: return SKIP`),
	newHabit(`Starlark stack overflow`, ``, `a function calls itself without end: check its base case`),
}

// missing has the cures for names that Python has and Starlark has not.
var missing = map[string]string{
	"true":       "write True",
	"false":      "write False",
	"null":       "write None",
	"round":      "write math.round(x)",
	"pow":        "write math.pow(x, y)",
	"open":       "read_file(path) returns a file's text, and read_table(path) its rows",
	"isinstance": `write type(x) == "int"`,
	"map":        "write [f(x) for x in xs]",
	"filter":     "write [x for x in xs if f(x)]",
	"assert":     `write if not condition: fail("why")`,
	"input":      "param(name, default) reads --set, and oracles.ask interviews a person",
	"exit":       `fail("why") ends a script, and Ctrl-D the REPL`,
	"quit":       `fail("why") ends a script, and Ctrl-D the REPL`,
	"help":       `"mrec-lab doc NAME" explains a name`,
	"__name__":   "a script runs from top to bottom: drop this test",
}

var (
	stringLiteral = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|#.*`)
	undefinedName = regexp.MustCompile(`^undefined: (\S+)(?: \(did you mean (\S+)\?\))?$`)
	moduleMember  = regexp.MustCompile(`^module has no \.(\w+) field or method`)
	lastWord      = regexp.MustCompile(`\w+$`)
)

// advise returns the message to show for an error at a column of line, and a
// hint if it has one. The globals are the predeclared names, and the REPL's own.
func advise(message, line string, col int, globals []string) (shown, hint string) {
	if m := undefinedName.FindStringSubmatch(message); m != nil {
		return "undefined: " + m[1], adviseName(m[1], m[2], globals)
	}
	if m := moduleMember.FindStringSubmatch(message); m != nil {
		runes := []rune(line)
		space := lastWord.FindString(string(runes[:min(max(col-1, 0), len(runes))]))
		if module, ok := predeclared[space].(*starlarkstruct.Module); ok {
			return fmt.Sprintf("%s has no %s%s", space, m[1], Suggest(m[1], module.AttrNames())),
				space + " has " + strings.Join(module.AttrNames(), ", ")
		}
	}
	code := stringLiteral.ReplaceAllStringFunc(line, func(s string) string {
		if s[0] == '#' {
			return ""
		}
		return `""`
	})
	for _, h := range habits {
		if h.message.MatchString(message) && h.line.MatchString(code) {
			return message, h.hint
		}
	}
	return message, ""
}

// adviseName proposes a cure for an undefined name. Starlark's own guess, if
// any, is one of the script's variables.
func adviseName(name, guess string, globals []string) string {
	globals = slices.DeleteFunc(globals, func(g string) bool { return g == "help" }) // only the REPL has it
	if hint := missing[name]; hint != "" {
		return hint
	}
	var inside []string
	for _, space := range predeclared.Keys() {
		if module, ok := predeclared[space].(*starlarkstruct.Module); ok && module.Members.Has(name) {
			inside = append(inside, space+"."+name)
		}
	}
	if len(inside) == 0 {
		near := nearest(name, slices.Concat([]string{guess}, globals, starlark.Universe.Keys()))
		if near == "" {
			near = guess
		}
		if near == "" {
			return ""
		}
		inside = []string{near}
	}
	return "did you mean " + strings.Join(inside, " or ") + "?"
}

// Suggest returns " (did you mean x?)" for the candidate that word most likely
// misspells, or "".
func Suggest(word string, candidates []string) string {
	if near := nearest(word, candidates); near != "" {
		return " (did you mean " + near + "?)"
	}
	return ""
}

func nearest(word string, candidates []string) (best string) {
	if len(word) > 100 {
		return ""
	}
	limit := (len(word)+1)/3 + 1
	for _, c := range candidates {
		if c == "" || len(c) > len(word)+limit {
			continue
		}
		if d := distance(strings.ToLower(word), strings.ToLower(c)); d < limit {
			best, limit = c, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], d[i-2][j-2]+1)
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
