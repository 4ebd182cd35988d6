package host

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// A Part is something that a plugin offers.
type Part struct {
	Kind              string // "recognizer", "strategy", "splitter" or "oracle"
	Name, Description string
	Params            []Param
}

// A Param is a keyword parameter of a part.
type Param struct {
	Name, Description string
	Default           any // of a required one, only its type counts
	Required          bool
}

func decodeParts(parts []*wire.Part) []Part {
	decoded := make([]Part, len(parts))
	for i, part := range parts {
		decoded[i] = Part{Kind: part.Kind.Word(), Name: part.Name, Description: part.Description}
		for _, p := range part.Params {
			decoded[i].Params = append(decoded[i].Params, Param{p.Name, p.Description, p.Default.Decode(), p.Required})
		}
	}
	return decoded
}

// String returns the kind, the name and the parameters, as in "oracle flow(demand, source="s")".
func (p Part) String() string {
	params := make([]string, len(p.Params))
	for i, param := range p.Params {
		if params[i] = param.Name; !param.Required {
			params[i] += "=" + literal(param.Default)
		}
	}
	return p.Kind + " " + asCall(p.Name, params)
}

func asCall(name string, arguments []string) string {
	if len(arguments) == 0 {
		return name
	}
	return name + "(" + strings.Join(arguments, ", ") + ")"
}

// literal writes a value as a script would. Journals store it, so the form is fixed.
func literal(v any) string {
	var items []string
	switch v := v.(type) {
	case nil:
		return "None"
	case bool:
		return map[bool]string{true: "True", false: "False"}[v]
	case string:
		return strconv.Quote(v)
	case []any:
		for _, item := range v {
			items = append(items, literal(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			items = append(items, literal(key)+": "+literal(v[key]))
		}
		return "{" + strings.Join(items, ", ") + "}"
	}
	return fmt.Sprint(v)
}

func literals(args map[string]any) (written []string) {
	for _, name := range slices.Sorted(maps.Keys(args)) {
		written = append(written, name+"="+literal(args[name]))
	}
	return written
}

// part finds a part by name, or the only one of its kind if the name is empty.
func (p *Plugin) part(kind, name string) (Part, error) {
	var found []Part
	var all []string
	for _, part := range p.Parts {
		if all = append(all, part.String()); part.Kind == kind && (name == "" || part.Name == name) {
			found = append(found, part)
		}
	}
	offers := strings.Join(all, ", ")
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return Part{}, fmt.Errorf("plugin %s has more than one %s, so give the name; it offers %s", p.Name, kind, offers)
	case name == "":
		return Part{}, fmt.Errorf("plugin %s has no %s; it offers %s", p.Name, kind, offers)
	}
	return Part{}, fmt.Errorf("plugin %s has no %s %q; it offers %s", p.Name, kind, name, offers)
}

// bind returns a value of the right type for every parameter.
func (p Part) bind(args map[string]any) (map[string]*wire.Value, error) {
	for _, name := range slices.Sorted(maps.Keys(args)) {
		if !slices.ContainsFunc(p.Params, func(param Param) bool { return param.Name == name }) {
			return nil, fmt.Errorf("there is no parameter %s", name)
		}
	}
	bound := map[string]*wire.Value{}
	for _, param := range p.Params {
		v, err := param.bind(args[param.Name])
		if err != nil {
			return nil, fmt.Errorf("for parameter %s: %w", param.Name, err)
		}
		bound[param.Name] = v
	}
	return bound, nil
}

func (p Param) bind(v any) (*wire.Value, error) {
	if v == nil && p.Required {
		return nil, errors.New("it is required")
	}
	if v == nil {
		v = p.Default
	}
	value, err := wire.NewValue(v)
	if err != nil || p.Default == nil {
		return value, err
	}
	v = value.Decode()
	if n, ok := v.(int64); ok && typeNames[reflect.TypeOf(p.Default)] == "a float" {
		return wire.NewValue(float64(n))
	}
	if want := reflect.TypeOf(p.Default); reflect.TypeOf(v) != want {
		return nil, fmt.Errorf("got %.60s, want %s", literal(v), typeNames[want])
	}
	return value, nil
}

var typeNames = map[reflect.Type]string{
	reflect.TypeFor[bool](): "True or False", reflect.TypeFor[int64](): "an int", reflect.TypeFor[float64](): "a float",
	reflect.TypeFor[string](): "a string", reflect.TypeFor[[]any](): "a list", reflect.TypeFor[map[string]any](): "a dict",
}

// An instance is a part that the plugin has made with some arguments.
type instance struct {
	plugin    *Plugin
	id        uint64
	part      Part
	given     map[string]any
	bound     map[string]*wire.Value
	abilities *wire.CreateResponse
}

func (p *Plugin) create(ctx context.Context, kind wire.Kind, name string, args map[string]any, grid *wire.Grid) (*instance, error) {
	part, err := p.part(kind.Word(), name)
	if err != nil {
		return nil, err
	}
	in := &instance{plugin: p, id: p.instances.Add(1), part: part, given: maps.Clone(args)}
	if in.bound, err = part.bind(args); err != nil {
		return nil, fmt.Errorf("plugin %s: %v: %w", p.Name, part, err)
	}
	err = p.call(ctx, "make its "+part.Kind+" "+part.Name, func(ctx context.Context) (err error) {
		in.abilities, err = p.rpc.Create(ctx, &wire.CreateRequest{Instance: in.id, Kind: kind, Name: part.Name, Args: in.bound, Grid: grid})
		return err
	})
	if err != nil {
		return nil, err
	}
	return in, in.failure(in.abilities.Failure)
}

// String is what results call the part, such as "toolbox.longest(split=0.3)".
func (in *instance) String() string {
	name := in.plugin.Name
	if in.part.Name != name {
		name += "." + in.part.Name
	}
	return asCall(name, literals(in.given))
}

// fault blames the part for what the text goes on to say.
func (in *instance) fault(format string, args ...any) error {
	return in.plugin.fault(fmt.Errorf("%s %s %w", in.part.Kind, in.part.Name, fmt.Errorf(format, args...)))
}

// failure converts what the part reported, which may be nil.
func (in *instance) failure(f *wire.Failure) error {
	switch {
	case f == nil:
		return nil
	case f.Reason == wire.Failure_STOP && in.part.Kind == wire.Kind_ORACLE.Word():
		return framework.ErrStop
	case f.Reason == wire.Failure_UNDO && in.part.Kind == wire.Kind_ORACLE.Word():
		return framework.ErrUndo
	}
	return in.fault("failed: %s", f.Message)
}
