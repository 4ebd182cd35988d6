package baskets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// table finds the header, which has the given columns, and their places.
func (c *collector) table(names ...string) (t *tabular.Table, places []int, err error) {
	if c.opts.Header != nil {
		t, err = c.file.Headless(c.opts.Header)
	} else if t, err = c.file.Table(names...); errors.Is(err, tabular.ErrNoColumn) {
		err = fmt.Errorf("%w; if the file has no header, name its columns with columns=", err)
	}
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		place, err := t.Column(name)
		if err != nil {
			return nil, nil, err
		}
		if slices.Contains(places, place) {
			return nil, nil, fmt.Errorf("the column %s is given twice; basket=, item= and quantity= each need their own", tabular.Quote(name))
		}
		places = append(places, place)
	}
	return t, places, nil
}

func (c *collector) readOrders() error {
	names := []string{c.opts.Basket, c.opts.Item}
	if c.opts.Quantity != "" {
		names = append(names, c.opts.Quantity)
	}
	t, places, err := c.table(names...)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(t.Header.Cells, quantityName.MatchString); i >= 0 && len(names) == 2 {
		c.file.Noticef(0, "each row counts as one; to count the column %s, give it as quantity=", tabular.Quote(t.Header.Cells[i]))
	}
	return t.Each(func(r tabular.Row) (err error) {
		if r.TotalAt() >= 0 && (r.Cells[places[0]] == "" || r.Cells[places[1]] == "") {
			t.LeaveOutTotal(r)
			return nil
		}
		quantity := int32(1)
		if len(places) > 2 {
			if quantity, err = c.quantity(r.Cells[places[2]]); err != nil {
				return c.file.Errorf(r.Line, "column %s: %w", tabular.Quote(names[2]), err)
			}
		}
		if quantity <= 0 {
			c.leaveOut(r.Line, "rows with a quantity of zero or less")
			return nil
		}
		if r.Cells[places[1]] == "" {
			c.leaveOut(r.Line, "rows that name no item")
			return nil
		}
		if err := cmp.Or(c.checkFaults(r.Line, r.Cells[places[1]]), c.checkID(r.Line, names[0], r.Cells[places[0]])); err != nil {
			return err
		}
		c.add(c.item(r.Cells[places[1]]), c.basket(r.Cells[places[0]]), quantity)
		return c.checkLimits(r.Line)
	})
}

// checkID refuses a missing id, which may mean the one above, or nobody's.
func (c *collector) checkID(line int, column, id string) error {
	if err := c.checkFaults(line, id); err != nil || !tabular.IsMissing(id) {
		return err
	}
	return c.file.Errorf(line, "column %s is %s; fill it in, or remove the row if it is a total or a note", tabular.Quote(column), cmp.Or(id, "empty"))
}
