package bindings

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/baskets"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

var basketsType = interp.NewType[*baskets.Baskets](topicData, "baskets", `
	What ´read_baskets´ returns: baskets that hold items in quantities. An item is named by a string,
	for which an int may stand, and letter case counts.`)

// An itemName is an item's id, which a script may write as an int.
type itemName string

func init() {
	interp.Converter(func(_ *interp.Call, v starlark.Value) (itemName, error) {
		switch v := v.(type) {
		case starlark.String:
			return itemName(v), nil
		case starlark.Int:
			return itemName(v.String()), nil
		}
		return "", interp.Mismatch(v, "an item's name")
	})
	topicData.Func("read_baskets(paths, basket=None, item=None, quantity=None, *, layout=None, columns=None, "+fileParameters+")", `
		Reads baskets from a file, or from a list of files. A file's name may have ´*´ in it.

		- With ´basket´ and ´item´, which name columns, each row is an order line. ´quantity´ names the
		  column of its quantity, which is otherwise 1.
		- A wide table has a column for each item, and perhaps one named by ´basket´ for the id.
		- Otherwise each line lists a basket's items, as in FIMI.

		Quantities of one item add up, and those of zero or less are left out. ´layout´ is ´"orders"´,
		´"wide"´ or ´"lists"´, for a file that could be more than one. The other parameters are those of
		´read_table´.`, readBaskets)
	topicOracles.Func("oracles.infrequent(g, baskets, min_support)", `
		Yes when fewer than ´min_support´ baskets hold at least the point's quantities. An int is a count,
		and a float a fraction of the baskets. The upper zeros are the maximal frequent multisets.`, infrequent)

	basketsType.Format(func(b *baskets.Baskets) string {
		return fmt.Sprintf("<%s of %s>", notation.Plural(b.Len(), "basket"), notation.Plural(len(b.Items()), "item"))
	})
	basketsType.Attr("count", "The number of baskets.", func(b *baskets.Baskets) (starlark.Value, error) {
		return starlark.MakeInt(b.Len()), nil
	})
	basketsType.Attr("items", "The names of all items, as a tuple: numbers in order of value, then text.",
		func(b *baskets.Baskets) (starlark.Value, error) { return stringTuple(b.Items()), nil })
	basketsType.Method("grid(items=None, top=None, cap=None)", `
		Returns a grid with an axis named after each item: the listed ´items´, or the ´top´ ones by their
		number of baskets, or else all. The levels go from 0 to ´cap´, or else to the item's largest
		quantity in a basket.`, basketsGrid)
	basketsType.Method("support(itemset)", `
		Returns how many baskets hold at least ´itemset´: a point, a dict from item to quantity, or a list
		of items.`, support)
}

func readBaskets(c *interp.Call) (starlark.Value, error) {
	var (
		list starlark.Value
		o    baskets.Options
	)
	if err := unpackWithFile(c, &o.File, []any{&list, &o.Basket, &o.Item, &o.Quantity, (*string)(&o.Layout), &o.Header}); err != nil {
		return nil, err
	}
	patterns, err := oneOrMany[interp.Path](c, list)
	if err != nil {
		return nil, fmt.Errorf("for parameter paths: %w", err)
	}
	var paths []string
	for _, pattern := range patterns {
		paths = append(paths, matchingFiles(string(pattern))...)
	}
	b, err := baskets.Read(c.Context(), paths, o)
	if err != nil {
		return nil, err
	}
	return basketsType.New(b), nil
}

// matchingFiles expands the last part of a path, and passes over hidden files
// and Excel's lock files. With no match it returns the path, for the error.
func matchingFiles(pattern string) (paths []string) {
	dir, name := filepath.Split(pattern)
	if _, err := os.Stat(pattern); err != nil {
		entries, _ := os.ReadDir(filepath.Clean(dir))
		for _, e := range entries {
			if ok, _ := filepath.Match(name, e.Name()); ok && !e.IsDir() && !strings.ContainsAny(e.Name()[:1], ".~") {
				paths = append(paths, dir+e.Name())
			}
		}
	}
	if paths == nil {
		return []string{pattern}
	}
	return paths
}

func basketsGrid(c *interp.Call, b *baskets.Baskets) (starlark.Value, error) {
	var (
		listed    []itemName
		top, most int
		items     []string
	)
	if err := c.Unpack(&listed, &top, &most); err != nil {
		return nil, err
	}
	switch {
	case c.Given("items") && c.Given("top"):
		return nil, errors.New("give items or top, not both")
	case c.Given("cap") && most < 1:
		return nil, fmt.Errorf("cap is %d; give 1 or more", most)
	case c.Given("top"):
		items = b.Top(top)
	case !c.Given("items"):
		items = b.Items()
	}
	for _, name := range listed {
		items = append(items, string(name))
	}
	if len(items) == 0 {
		return nil, errors.New("no item is chosen; a grid needs at least one")
	}
	g, err := b.Grid(items, most)
	if err != nil {
		return nil, err
	}
	return gridValue(g), nil
}

func support(c *interp.Call, b *baskets.Baskets) (starlark.Value, error) {
	var itemset starlark.Value
	if err := c.Unpack(&itemset); err != nil {
		return nil, err
	}
	quantities := map[string]int{}
	if mapping, ok := itemset.(starlark.IterableMapping); ok {
		for _, entry := range mapping.Items() {
			var (
				name     itemName
				quantity int
			)
			if err := errors.Join(c.Convert(entry[0], &name), c.Convert(entry[1], &quantity)); err != nil {
				return nil, fmt.Errorf("at %s: %w", interp.Brief(entry[0]), err)
			}
			quantities[string(name)] += quantity
		}
	} else {
		var names []itemName
		if err := c.Convert(itemset, &names); err != nil {
			return nil, err
		}
		for _, name := range names {
			quantities[string(name)]++
		}
	}
	count, err := b.Support(quantities)
	return starlark.MakeInt(count), err
}

func infrequent(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		b     *baskets.Baskets
		least starlark.Value
		count int
	)
	err := c.Unpack(&g, &b, &least)
	if err != nil {
		return nil, err
	}
	if fraction, ok := least.(starlark.Float); ok {
		count, err = b.Share(float64(fraction))
	} else if _, ok := least.(starlark.Int); ok {
		err = c.Convert(least, &count)
	} else {
		err = interp.Mismatch(least, "an int for a count, or a float for a fraction")
	}
	if err != nil {
		return nil, fmt.Errorf("for parameter min_support: %w", err)
	}
	o, err := b.Infrequent(g, count)
	return made(c, g, o, err)
}
