package framework

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Subsets returns the grid with a binary axis for each item, on which level 1
// means that the item is chosen. An item is any value that a level can be.
// An axis is named after its item, with #2, #3 and so on added for repeats.
func Subsets(items ...any) (Grid, error) {
	if len(items) == 0 {
		return nil, errors.New("there are no items; give at least one")
	}
	axes, taken, repeats := make([]Axis, len(items)), make(map[string]bool, len(items)), map[string]int{}
	for i, item := range items {
		if n, ok := item.(int); ok {
			item = int64(n)
		}
		if _, ok := levelKey(item); !ok {
			return nil, fmt.Errorf("%v cannot be an item; use strings, finite numbers or booleans", item)
		}
		text := levelText(item)
		name := text
		for name == "" || taken[name] {
			repeats[text]++
			name = text + "#" + strconv.Itoa(repeats[text]+1)
		}
		taken[name] = true
		axes[i] = Range(name, 1)
		axes[i].item = &item
	}
	return NewGrid(axes...)
}

// Item returns the item that the axis stands for, if it is one of [Subsets].
func (a Axis) Item() (item any, ok bool) {
	if a.item == nil {
		return nil, false
	}
	return *a.item, true
}

// IsSubsets reports whether g was made by [Subsets].
func IsSubsets(g Grid) bool {
	if _, view := g.(*View); view || len(g.Maxima()) == 0 {
		return false
	}
	return g.Axis(0).item != nil
}

// Chosen returns the items of a point of a grid of [Subsets] as text, in their order.
func Chosen(g Grid, p Point) []string {
	chosen := []string{}
	for i, level := range p {
		if item, ok := g.Axis(i).Item(); ok && level > 0 {
			chosen = append(chosen, levelText(item))
		}
	}
	return chosen
}

// formatItems cuts a long list short, since it goes into messages.
func formatItems(items []string) string {
	const most = 20
	if len(items) > most {
		items = append(items[:most:most], fmt.Sprintf("... %d in all", len(items)))
	}
	return "{" + strings.Join(items, ", ") + "}"
}
