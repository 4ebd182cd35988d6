package plugins

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// A Part is a [Recognizer], a [Strategy], a [Splitter] or an [Oracle].
//
// Its Name is unique among the parts of its kind, and its Description is a
// sentence for "mrec-lab plugin list". New is called each time a script asks
// for the part. What it returns serves many goroutines at once, and is closed
// at the end if it is an [io.Closer].
type Part interface{ offer() offer }

// A Recognizer offers a [framework.CubeRecognizer]. That may be
// [framework.Steady], and [framework.Pipelined] to have more or fewer than 256
// cubes open at once.
type Recognizer struct {
	Name, Description string
	Params            []Param
	New               func(Args) (framework.CubeRecognizer, error)
}

// A Strategy offers a [framework.Strategy], which may be [framework.Steady].
type Strategy struct {
	Name, Description string
	Params            []Param
	New               func(Args) (framework.Strategy, error)
}

// A Splitter offers a [framework.Splitter].
type Splitter struct {
	Name, Description string
	Params            []Param
	New               func(Args) (framework.Splitter, error)
}

// An Oracle offers a [framework.Oracle] for the grid that a script gives. That
// may be a [framework.Batcher], a [framework.Describer], and a [framework.Observer]
// in order to skip, measure or grade.
type Oracle struct {
	Name, Description string
	Params            []Param
	New               func(framework.Grid, Args) (framework.Oracle, error)
}

// A Param is a keyword parameter of a part.
type Param struct {
	// Name is an identifier other than "g" and "name", which scripts use to
	// choose the part.
	Name        string
	Description string
	// Default is a bool, an int, a float64, a string, a []any or a
	// map[string]any, and an argument must be of the same type. With nil it may
	// be of any.
	Default any
	// Required makes the script give an argument. Default then only shows the type.
	Required bool
}

// An offer is a part of any kind.
type offer struct {
	kind              wire.Kind
	name, description string
	params            []Param
	create            func(framework.Grid, Args) (any, error) // nil if New is
}

func (r Recognizer) offer() offer {
	return offer{wire.Kind_RECOGNIZER, r.Name, r.Description, r.Params, withoutGrid(r.New)}
}

func (s Strategy) offer() offer {
	return offer{wire.Kind_STRATEGY, s.Name, s.Description, s.Params, withoutGrid(s.New)}
}

func (s Splitter) offer() offer {
	return offer{wire.Kind_SPLITTER, s.Name, s.Description, s.Params, withoutGrid(s.New)}
}

func (o Oracle) offer() offer {
	offered := offer{wire.Kind_ORACLE, o.Name, o.Description, o.Params, nil}
	if o.New != nil {
		offered.create = func(g framework.Grid, args Args) (any, error) { return o.New(g, args) }
	}
	return offered
}

func withoutGrid[T any](create func(Args) (T, error)) func(framework.Grid, Args) (any, error) {
	if create == nil {
		return nil
	}
	return func(_ framework.Grid, args Args) (any, error) { return create(args) }
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// describe checks the offer, and converts it.
func (o offer) describe() (*wire.Part, error) {
	switch {
	case o.name == "":
		return nil, errors.New("it has no Name")
	case o.create == nil:
		return nil, errors.New("it has no New function")
	}
	part := &wire.Part{Kind: o.kind, Name: o.name, Description: o.description}
	for i, p := range o.params {
		if !identifier.MatchString(p.Name) || p.Name == "g" || p.Name == "name" {
			return nil, fmt.Errorf("%q cannot be a parameter; use an identifier other than g and name", p.Name)
		}
		if slices.ContainsFunc(o.params[:i], func(q Param) bool { return q.Name == p.Name }) {
			return nil, fmt.Errorf("parameter %s is listed twice", p.Name)
		}
		value, err := wire.NewValue(p.Default)
		if err != nil {
			return nil, fmt.Errorf("the default of %s: %w", p.Name, err)
		}
		part.Params = append(part.Params, &wire.Param{Name: p.Name, Description: p.Description, Default: value, Required: p.Required})
	}
	return part, nil
}
