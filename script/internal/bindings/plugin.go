package bindings

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

var pluginType = interp.NewType[*host.Plugin](topicPlugins, "loaded_plugin", `
	A running plugin. Printing it lists its parts. Each method takes the part's name, which may be left out
	if the plugin has only one of that kind, and then the part's own keyword parameters.`)

func init() {
	topicPlugins.Func("plugin(name)", `
		Starts a plugin: a separate program that offers recognizers, strategies, splitters or oracles.

		A ´name´ with a slash in it is a path. Any other is looked up in the folders of the setting
		´plugin_dirs´. One process serves the whole script, however often this is called.`, openPlugin)

	pluginType.Format(func(p *host.Plugin) string {
		parts := make([]string, len(p.Parts))
		for i := range p.Parts {
			parts[i] = p.Parts[i].String()
		}
		return fmt.Sprintf("<plugin %s: %s>", p.Name, strings.Join(parts, ", "))
	})
	pluginType.Method("recognizer(name=None, **params)", "Returns one of its recognizers.", pluginPart(recognizerType, (*host.Plugin).Recognizer))
	pluginType.Method("strategy(name=None, **params)", "Returns one of its strategies.", pluginPart(strategyType, (*host.Plugin).Strategy))
	pluginType.Method("splitter(name=None, **params)", "Returns one of its splitters.", pluginPart(splitterType, (*host.Plugin).Splitter))
	pluginType.Method("oracle(g, name=None, **params)", "Returns one of its oracles, for the grid ´g´.", pluginOracle)
}

type pluginHostKey struct{}

func openPlugin(c *interp.Call) (starlark.Value, error) {
	var name string
	if err := c.Unpack(&name); err != nil {
		return nil, err
	}
	h, _ := interp.Shared(c.Session, pluginHostKey{}, func() (*host.Host, error) {
		options := c.Options.Plugins
		options.Output = c.Console.Stderr()
		h := host.New(options)
		c.Cleanup(func() error { h.Close(); return nil })
		return h, nil
	})
	p, err := h.Open(c.Context(), name, c.Dir())
	if fault, ok := errors.AsType[*host.Error](err); ok {
		// The built-in's name will stand before this text, so the word "plugin" is left out.
		return nil, fmt.Errorf("%s: %w", fault.Plugin, fault.Err)
	} else if err != nil {
		return nil, err
	}
	c.NotePlugin(interp.File{Name: p.Name, SHA256: p.SHA256})
	return pluginType.New(p), nil
}

// pluginPart returns the method that makes a part which needs no grid.
func pluginPart[T any](
	typ *interp.Type[part[T]], create func(*host.Plugin, context.Context, string, map[string]any) (T, error),
) func(*interp.Call, *host.Plugin) (starlark.Value, error) {
	return func(c *interp.Call, p *host.Plugin) (starlark.Value, error) {
		name, args, err := unpackPart(c)
		if err != nil {
			return nil, err
		}
		impl, err := create(p, c.Context(), name, args)
		if err != nil {
			return nil, err
		}
		return typ.New(part[T]{impl: impl}), nil
	}
}

func pluginOracle(c *interp.Call, p *host.Plugin) (starlark.Value, error) {
	var g *grid
	name, args, err := unpackPart(c, &g)
	if err != nil {
		return nil, err
	}
	o, err := p.Oracle(c.Context(), g, name, args)
	if err != nil {
		return nil, err
	}
	return newOracle(g, "plugin "+p.Name, o), nil
}

// unpackPart unpacks the leading arguments, and returns the part's name and its own.
func unpackPart(c *interp.Call, leading ...any) (name string, args map[string]any, err error) {
	var params *starlark.Dict
	if err := c.Unpack(append(leading, &name, &params)...); err != nil {
		return "", nil, err
	}
	args = map[string]any{}
	for key, v := range params.Entries() {
		param, _ := starlark.AsString(key)
		if args[param], err = plainValue(c, v, 0); err != nil {
			return "", nil, fmt.Errorf("for parameter %s: %w", param, err)
		}
	}
	return name, args, nil
}

// maxPlainDepth stops at a list that holds itself.
const maxPlainDepth = 30

// plainValue converts an argument for a plugin.
func plainValue(c *interp.Call, v starlark.Value, depth int) (_ any, err error) {
	if depth > maxPlainDepth {
		return nil, fmt.Errorf("it is nested more than %d deep", maxPlainDepth)
	}
	switch v := v.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Float, starlark.String:
		return levelOf(v), nil
	case starlark.Int:
		if n, ok := v.Int64(); ok {
			return n, nil
		}
		return nil, errors.New("an int must fit in 64 bits")
	case *starlark.Dict:
		dict := map[string]any{}
		for key, item := range v.Entries() {
			text, ok := key.(starlark.String)
			if !ok {
				return nil, fmt.Errorf("got the key %s, want a string", interp.Brief(key))
			}
			if dict[string(text)], err = plainValue(c, item, depth+1); err != nil {
				return nil, err
			}
		}
		return dict, nil
	case starlark.Iterable:
		var items []starlark.Value
		err = c.Convert(v, &items)
		list := make([]any, len(items))
		for i := 0; i < len(items) && err == nil; i++ {
			list[i], err = plainValue(c, items[i], depth+1)
		}
		return list, err
	}
	return nil, interp.Mismatch(v, "a bool, a number, a string, or a list or dict of those")
}
