package baskets

import (
	"errors"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// mark reads a cell of a wide table: a quantity, a tick, or nothing.
func (c *collector) mark(cell string) (int32, error) {
	switch cell {
	case "", "0", "-", "?":
		return 0, nil
	case "1", "x", "X":
		return 1, nil
	}
	if yes, ok := tabular.Bool(cell); yes {
		return 1, nil
	} else if ok {
		return 0, nil
	}
	return c.quantity(cell)
}

// isMark is also true of a number that is no valid quantity, so that it is reported.
func (c *collector) isMark(cell string) bool {
	_, err := c.mark(cell)
	return !errors.Is(err, tabular.ErrNotNumber)
}

func (c *collector) readWide() error {
	var names []string
	if c.opts.Basket != "" {
		names = append(names, c.opts.Basket)
	}
	t, places, err := c.table(names...)
	if err != nil {
		return err
	}
	id := -1
	if header := t.Header.Cells; len(places) > 0 {
		id = places[0]
	} else if len(header) > 1 {
		id = slices.IndexFunc(header, basketName.MatchString)
	}
	items, err := c.itemColumns(t, id)
	if err != nil {
		return err
	}
	if id >= 0 && len(places) == 0 {
		c.file.Noticef(0, "the column %s is taken for the basket's id; to choose another, give basket=", tabular.Quote(t.Header.Cells[id]))
	}
	return t.Each(func(r tabular.Row) error {
		if isTotal(r, id) {
			t.LeaveOutTotal(r)
			return nil
		}
		name := ""
		if id >= 0 {
			name = r.Cells[id]
			if err := c.checkID(r.Line, t.Header.Cells[id], name); err != nil {
				return err
			}
		}
		basket := c.basket(name)
		for i, it := range items {
			if it == nil {
				continue
			}
			switch quantity, err := c.mark(r.Cells[i]); {
			case err != nil:
				return c.file.Errorf(r.Line, "column %s: %w", tabular.Quote(it.name), err)
			case quantity < 0:
				c.leaveOut(r.Line, "negative quantities")
			case quantity > 0:
				c.add(it, basket, quantity)
			}
		}
		return c.checkLimits(r.Line)
	})
}

func isTotal(r tabular.Row, id int) bool {
	return r.TotalAt() >= 0 || id >= 0 && tabular.IsTotal(r.Cells[id])
}

// itemColumns returns the item of each column. It is nil for the id, and for a
// column that has no name, or text and no quantity, or a detail of the basket.
func (c *collector) itemColumns(t *tabular.Table, id int) ([]*item, error) {
	header := t.Header
	text, err := c.textColumns(t)
	if err != nil {
		return nil, err
	}
	items, place := make([]*item, len(header.Cells)), map[string]int{}
	var leftOut, details []string
	sample := c.sample(t, id)
	for i, name := range header.Cells {
		j, twice := place[name]
		switch {
		case i == id || name == "":
		case c.opts.Layout == Detect && (quantityName.MatchString(name) || itemName.MatchString(name)):
			return nil, c.looksLikeOrders(header)
		case text[i] || strings.HasPrefix(name, "Unnamed: "): // pandas' name for its own row numbers
			leftOut = append(leftOut, name)
		case (tabular.IsTotal(name) || detailName.MatchString(name)) && !sample.ticks(i):
			details = append(details, name)
		case twice:
			return nil, c.file.Errorf(header.Line, "columns %d and %d are both named %s: rename one", j+1, i+1, tabular.Quote(name))
		default:
			items[i], place[name] = c.item(name), i
		}
	}
	if len(place) == 0 || c.opts.Layout == Detect && len(leftOut) >= len(place) {
		return nil, c.looksLikeOrders(header)
	}
	if len(leftOut) > 0 {
		c.file.Noticef(0, "columns that hold no quantities are left out: %s", tabular.Quote(leftOut...))
	}
	if len(details) > 0 {
		c.file.Noticef(0, "columns that are named like a total or a detail of the basket are left out: %s; rename one that is an item", tabular.Quote(details...))
	}
	if doubtful := sample.doubtful(header.Cells, items); len(doubtful) > 0 {
		c.file.Noticef(0, "these columns are read as items, but look like ids or totals: %s; give an id as basket=, or choose the items with grid(items=)",
			tabular.Quote(doubtful...))
	}
	return items, nil
}

// textColumns finds the columns with text and not one number. It reads only
// until every column has shown one.
func (c *collector) textColumns(t *tabular.Table) ([]bool, error) {
	text, open := make([]bool, len(t.Header.Cells)), make([]int, len(t.Header.Cells))
	for i := range open {
		open[i] = i
	}
	done := errors.New("done")
	err := t.Each(func(r tabular.Row) error {
		if r.TotalAt() >= 0 {
			return nil
		}
		open = slices.DeleteFunc(open, func(i int) bool {
			if cell := r.Cells[i]; len(cell) > 1 || cell >= "0" && cell <= "9" {
				text[i] = !c.isMark(cell)
				return !text[i]
			}
			return false
		})
		if len(open) == 0 {
			return done
		}
		return nil
	})
	if errors.Is(err, done) {
		err = nil
	}
	return text, err
}
