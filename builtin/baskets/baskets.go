// Package baskets is the paper's application (section 4.1): frequent itemsets
// with quantities.
//
// [Read] gives the [Baskets] in some files. [Baskets.Grid] makes a grid with an
// axis for each item, and [Baskets.Infrequent] the oracle whose upper zeros are
// the maximal frequent multisets.
//
// read.go collects the purchases, which layout.go, orders.go, wide.go and
// lists.go find in a file. sample.go tells which columns may be no items.
// support.go counts baskets on bitsets.
package baskets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Baskets are multisets of items. They never change, so they are safe for
// concurrent use.
type Baskets struct {
	count  int
	items  []*item // in order of name
	byName map[string]*item
}

// An item is held with the baskets that have it, in their order.
type item struct {
	name      string
	purchases []purchase
}

type purchase struct{ basket, quantity int32 }

// Len returns the number of baskets.
func (b *Baskets) Len() int { return b.count }

// Items returns the names of all items, in order: numbers by value, then text.
func (b *Baskets) Items() []string { return names(b.items) }

// Top returns the k items that are in the most baskets, the commonest first.
// Ties keep the order of [Baskets.Items].
func (b *Baskets) Top(k int) []string {
	items := slices.Clone(b.items)
	slices.SortStableFunc(items, func(x, y *item) int { return cmp.Compare(len(y.purchases), len(x.purchases)) })
	return names(items[:max(0, min(k, len(items)))])
}

func names(items []*item) []string {
	list := make([]string, len(items))
	for i, it := range items {
		list[i] = it.name
	}
	return list
}

// Grid returns a grid with an axis for each of the items. Its levels go from 0
// to most or, if that is 0, to the largest quantity of the item in a basket.
func (b *Baskets) Grid(items []string, most int) (framework.Grid, error) {
	if len(items) > framework.MaxAxes {
		return nil, fmt.Errorf("there are %d items, and a grid has at most %d axes; choose some with top= or items=", len(items), framework.MaxAxes)
	}
	axes := make([]framework.Axis, len(items))
	for i, name := range items {
		it, err := b.item(name)
		if err != nil {
			return nil, err
		}
		maximum := most
		for j := 0; most == 0 && j < len(it.purchases); j++ {
			maximum = max(maximum, int(it.purchases[j].quantity))
		}
		axes[i] = framework.Range(name, maximum)
	}
	return framework.NewGrid(axes...)
}

func (b *Baskets) item(name string) (*item, error) {
	if it := b.byName[plainName(name)]; it != nil {
		return it, nil
	}
	folded := tabular.Fold(name)
	for _, it := range b.items {
		if tabular.Fold(it.name) == folded {
			return nil, fmt.Errorf("the baskets have no item %s, but they have %s; letter case and spaces count", tabular.Quote(name), tabular.Quote(it.name))
		}
	}
	return nil, fmt.Errorf("the baskets have no item %s; they have %s", tabular.Quote(name), tabular.Quote(b.Top(len(b.items))...))
}

// compareNames puts whole numbers first, in order of value.
func compareNames(a, b string) int {
	digits := func(s string) int {
		if strings.Trim(s, "0123456789") != "" {
			return 1 << 30
		}
		return len(s)
	}
	return cmp.Or(cmp.Compare(digits(a), digits(b)), strings.Compare(a, b))
}
