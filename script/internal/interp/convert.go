package interp

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A Path is a file name from a script, made relative to that script's folder.
type Path string

var converters = map[reflect.Type]func(*Call, starlark.Value, any) error{}

// Converter teaches Convert the type T, replacing what it knew of T.
func Converter[T any](convert func(*Call, starlark.Value) (T, error)) {
	converters[reflect.TypeFor[*T]()] = func(c *Call, v starlark.Value, ptr any) error {
		x, err := convert(c, v)
		if err == nil {
			*ptr.(*T) = x
		}
		return err
	}
}

// Convert stores v through ptr, which points to one of:
//   - what starlark.UnpackArg takes: a string, a bool, an integer, a Value...
//   - a float64, from an int or a float
//   - a time.Duration, from seconds or a string such as "5m"
//   - a Path or Bytes
//   - the Go type of a Type, or a type that has a Converter
//   - a slice of any of these, from any sequence but a string
func (c *Call) Convert(v starlark.Value, ptr any) error {
	typ := reflect.TypeOf(ptr)
	if convert := converters[typ]; convert != nil {
		return convert(c, v, ptr)
	}
	if _, custom := ptr.(starlark.Unpacker); custom || typ.Elem().Kind() != reflect.Slice {
		return starlark.UnpackArg(v, ptr)
	}
	iterable, ok := v.(starlark.Iterable)
	if !ok {
		return Mismatch(v, "a list")
	}
	if tooLong(v) {
		return errTooLong
	}
	items := reflect.MakeSlice(typ.Elem(), 0, max(starlark.Len(v), 0))
	for x := range starlark.Elements(iterable) {
		i := items.Len()
		if i == maxItems {
			return errTooLong
		}
		items = reflect.Append(items, reflect.Zero(typ.Elem().Elem()))
		if err := c.Convert(x, items.Index(i).Addr().Interface()); err != nil {
			return fmt.Errorf("at index %d: %w", i, err)
		}
	}
	reflect.ValueOf(ptr).Elem().Set(items)
	return c.thread.ctx.Err()
}

// Mismatch returns the error for a value of the wrong type.
func Mismatch(v starlark.Value, want string) error {
	if b, ok := v.(*starlark.Builtin); ok {
		return fmt.Errorf("got the function %s itself, want %s; call it, as in %[1]s(...)", b.Name(), want)
	}
	return fmt.Errorf("got %s, want %s", v.Type(), want)
}

// Brief returns v as a script would write it, cut to fit in a message.
func Brief(v starlark.Value) string {
	if tooDeep(v) {
		return "a deeply nested " + v.Type()
	}
	line, _, cut := strings.Cut(v.String(), "\n")
	if runes := []rune(line); len(runes) > 60 {
		line, cut = string(runes[:57]), true
	}
	if cut {
		line += "..."
	}
	return line
}

func init() {
	Converter(toFloat)
	Converter(toDuration)
	Converter(func(_ *Call, v starlark.Value) (n int, err error) {
		if _, ok := v.(starlark.Int); !ok {
			return 0, Mismatch(v, "int")
		}
		if starlark.AsInt(v, &n) != nil {
			return 0, fmt.Errorf("%s is too large", Brief(v))
		}
		return n, nil
	})
	Converter(func(c *Call, v starlark.Value) (Path, error) {
		name, ok := starlark.AsString(v)
		if !ok {
			return "", Mismatch(v, "a file name")
		}
		if name == "" {
			return "", errors.New("the file name is empty")
		}
		return Path(c.Path(name)), nil
	})
	Converter(func(_ *Call, v starlark.Value) (b Bytes, err error) {
		text, ok := starlark.AsString(v)
		if !ok {
			text = v.String()
		}
		err = b.UnmarshalText([]byte(text))
		return b, err
	})
}

func toFloat(_ *Call, v starlark.Value) (float64, error) {
	f, ok := starlark.AsFloat(v)
	if !ok {
		return 0, Mismatch(v, "a number")
	}
	return f, nil
}

func toDuration(_ *Call, v starlark.Value) (time.Duration, error) {
	text, _ := starlark.AsString(v)
	if seconds, isNumber := starlark.AsFloat(v); isNumber {
		text = fmt.Sprint(seconds)
	}
	d, ok := notation.ParseDuration(text)
	if !ok {
		return 0, fmt.Errorf(`got %s, want a duration: seconds, or a string such as "90s", "5m" or "1h30m"`, Brief(v))
	}
	return d, nil
}

// Bytes is an amount of memory. As text it is a number of bytes, or a number
// with a unit: "500MB" and "2G" count in thousands, "2GiB" in 1,024s.
type Bytes int64

var bytesPattern = regexp.MustCompile(`^(\d+(?:\.\d+)?(?:e\+?\d+)?) *(?:([kmgt])(i?))?b?$`)

func (b Bytes) String() string {
	for _, unit := range []struct {
		name string
		size Bytes
	}{{"GB", 1e9}, {"GiB", 1 << 30}, {"MB", 1e6}, {"MiB", 1 << 20}, {"kB", 1e3}, {"KiB", 1 << 10}} {
		if b > 0 && b%unit.size == 0 {
			return fmt.Sprint(int64(b/unit.size), unit.name)
		}
	}
	return fmt.Sprint(int64(b), "B")
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (b *Bytes) UnmarshalText(text []byte) error {
	m := bytesPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(string(text))))
	if m == nil {
		return fmt.Errorf(`got %q, want an amount of memory such as "500MB" or "2GiB"`, text)
	}
	n, _ := strconv.ParseFloat(m[1], 64) // the pattern admits only numbers
	base := 1000.0
	if m[3] != "" {
		base = 1024
	}
	if m[2] != "" {
		n *= math.Pow(base, float64(strings.Index("kmgt", m[2])+1))
	}
	if n < 1 {
		return fmt.Errorf(`%s is no memory at all; give an amount such as "500MB"`, text)
	}
	*b = Bytes(min(n, 1<<62))
	return nil
}
