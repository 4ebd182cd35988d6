package baskets

import (
	"regexp"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// The usual headings of order lines. No product is called so, and a file that
// has them must not be misread as another layout.
var (
	basketName   = regexp.MustCompile(`(?i)^(t?id|(basket|order|invoice|transaction|receipt|cart|bill)[ _-]?(id|no\.?|nr|number|#)?)$`)
	itemName     = regexp.MustCompile(`(?i)^(item|product|article|sku|stock)[ _-]?(id|no\.?|code|name|description)?$`)
	quantityName = regexp.MustCompile(`(?i)^(quantity|qty)$`)

	// The columns of a wide table that say something about the basket, and hold numbers.
	detailName = regexp.MustCompile(`(?i)^((customer|client|user|member|account|shopper|store|shop|branch|till|cashier|session|row)` +
		`[ _-]?(id|no\.?|nr|number|#)?|.+[ _-](id|total)|total[ _-].+|amount|price|revenue|discount|age|year|month|week|day|date|hour|time|timestamp|zip|index|#)$`)
)

func (c *collector) readFile() error {
	layout, spaced := c.opts.Layout, c.file.SplitAtSpaces()
	if layout == Detect {
		var err error
		if layout, err = c.detect(spaced); err != nil {
			return err
		}
	}
	switch layout {
	case Orders:
		return c.readOrders()
	case Wide:
		return c.readWide()
	}
	return c.readLists()
}

// detect tells a wide table, which is names above quantities, from lists.
func (c *collector) detect(spaced bool) (Layout, error) {
	if c.opts.Basket != "" || c.opts.Header != nil {
		return Wide, nil
	}
	first := c.file.FirstFull()
	rows := slices.DeleteFunc(slices.Clone(c.file.Head()), isComment)
	var body shape
	for _, r := range rows {
		if r.Line > first.Line {
			body.add(c, r.Cells, len(first.Cells))
		}
	}
	isName := func(cell string) bool { return !c.isMark(cell) }
	named := !isComment(first) && slices.ContainsFunc(first.Cells, isName)
	switch {
	case named && body.marks > body.texts && (!spaced || !body.ragged):
		return Wide, nil
	case len(rows) > 0 && named && slices.ContainsFunc(first.Cells, isHeading):
		return "", c.looksLikeOrders(first)
	case !named && body.texts == 0 && !body.ragged && body.zeros && len(first.Cells) > 1:
		return "", c.file.Errorf(first.Line, `the rows could hold quantities or lists of items; `+
			`give layout="wide" if this row names the items, columns= if no row does, or layout="lists"`)
	case spaced && body.texts == 0 && slices.ContainsFunc(rows, func(r tabular.Row) bool { return slices.ContainsFunc(r.Cells, isName) }) && body.marks > 0:
		return "", c.file.Errorf(rows[0].Line, `the other lines list numbers, so this may be a title; begin it with #, or give layout="lists" if it is a basket`)
	case spaced && body.texts > 0:
		c.file.Noticef(0, `each line is read as a basket, with spaces between the items; if names have spaces, give separator=","`)
	case !spaced:
		c.file.Noticef(0, "each row is read as a basket, and none as a header; for order lines, give basket= and item=")
	}
	return Lists, nil
}

// A shape sums up the rows below the first.
type shape struct {
	marks, texts int
	ragged       bool
	zeros        bool // a row repeats 0, as no list of items would
}

func (s *shape) add(c *collector, cells []string, width int) {
	zeros := 0
	for _, cell := range cells {
		switch {
		case cell == "":
		case c.isMark(cell):
			s.marks++
		default:
			s.texts++
		}
		if cell == "0" {
			zeros++
		}
	}
	s.ragged, s.zeros = s.ragged || len(cells) != width, s.zeros || zeros > 1
}

func isHeading(cell string) bool {
	return basketName.MatchString(cell) || itemName.MatchString(cell) || quantityName.MatchString(cell)
}

func (c *collector) looksLikeOrders(header tabular.Row) error {
	return c.file.Errorf(header.Line, `the columns %s look like those of order lines; name them with basket=, item= and quantity=, or else give layout="wide" or "lists"`,
		tabular.Quote(header.Cells...))
}
