package baskets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// Limits on input, stated in docs/files.md.
const (
	maxItems     = 5_000_000
	maxPurchases = 200_000_000 // baskets count too
	maxQuantity  = 1_000_000_000
)

// A Layout is the way in which a file holds baskets.
type Layout string

// The layouts.
const (
	Detect Layout = ""       // tell it from the options and the file
	Orders Layout = "orders" // a row for each order line
	Wide   Layout = "wide"   // a row for each basket, and a column for each item
	Lists  Layout = "lists"  // a line for each basket, which lists its items
)

// Options say how the files are laid out.
type Options struct {
	File   datafile.Options
	Layout Layout

	// Header names all the columns of files that have no header.
	Header []string
	// Basket, Item and Quantity name columns. Orders need the first two, and
	// without the third each row counts as one. A wide table may have the first.
	Basket, Item, Quantity string
}

// Read reads the baskets in some files. Rows with one basket id make one basket,
// whichever files they are in, and the quantities of an item in it add up.
// A quantity of zero or less is left out, and counted in a notice.
func Read(ctx context.Context, paths []string, opts Options) (*Baskets, error) {
	if err := cmp.Or(opts.check(), checkDistinct(paths)); err != nil {
		return nil, err
	}
	c := &collector{Baskets: Baskets{byName: map[string]*item{}}, opts: opts, ids: map[string]int32{}}
	for _, path := range paths {
		var err error
		if c.file, err = tabular.Open(ctx, path, opts.File); err != nil {
			return nil, err
		}
		if err := c.readFile(); err != nil {
			return nil, err
		}
	}
	for _, o := range c.leftOut {
		if opts.File.Notice != nil {
			opts.File.Notice(fmt.Sprintf("%s: %d, of which this is the first", o.first, o.count))
		}
	}
	if c.count == 0 || len(c.items) == 0 {
		return nil, fmt.Errorf("%s: there is no basket with an item in it", strings.Join(paths, ", "))
	}
	c.noticeLookAlikes()
	return c.finish()
}

// noticeLookAlikes tells of items that may be one. They stay apart, since real
// catalogues have codes that differ only in letter case.
func (c *collector) noticeLookAlikes() {
	if c.opts.File.Notice == nil {
		return
	}
	seen := map[string]string{}
	var first []string
	alike := 0
	for _, it := range c.items {
		key := strings.TrimRight(tabular.Fold(it.name), ".")
		other, taken := seen[key]
		if !taken {
			seen[key] = it.name
			continue
		}
		alike++
		if first == nil {
			first = []string{other, it.name}
		}
	}
	if alike > 0 {
		c.file.Noticef(0, "items whose names differ only in letter case, spacing or a full stop are kept apart: %d, such as %s", alike, tabular.Quote(first...))
	}
}

func (o *Options) check() error {
	orders := o.Layout == Orders || o.Item != "" || o.Quantity != ""
	switch {
	case !slices.Contains([]Layout{Detect, Orders, Wide, Lists}, o.Layout):
		return fmt.Errorf("layout is %s; give %q, %q or %q", tabular.Quote(string(o.Layout)), Orders, Wide, Lists)
	case o.Layout == Lists && (orders || o.Basket != "" || o.Header != nil):
		return errors.New("a file with a basket on each line has no columns; leave out basket=, item=, quantity= and columns=")
	case o.Layout == Wide && orders:
		return errors.New("a wide table has a column for each item; leave out item= and quantity=")
	case orders && (o.Basket == "" || o.Item == ""):
		return errors.New("a file with a row for each order line needs both basket= and item=")
	case orders:
		o.Layout = Orders
	}
	return nil
}

// checkDistinct refuses a file that is listed twice, which would double it.
func checkDistinct(paths []string) error {
	if len(paths) == 0 {
		return errors.New("the list of files is empty")
	}
	bySize := map[int64][]os.FileInfo{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			continue // opening it says why
		}
		if slices.ContainsFunc(bySize[info.Size()], func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
			return fmt.Errorf("%s: the file is listed twice; list each once", path)
		}
		bySize[info.Size()] = append(bySize[info.Size()], info)
	}
	return nil
}

// A collector gathers the purchases of one file after another.
type collector struct {
	Baskets
	opts Options
	file *tabular.File

	ids        map[string]int32
	lastID     string // the rows of a basket tend to be together
	lastBasket int32
	purchases  int

	leftOut []omission
}

// An omission counts the rows or cells that are left out for one reason.
type omission struct {
	what  string
	first error
	count int
}

// basket returns the basket with an id, or a new one if the id is empty.
func (c *collector) basket(id string) int32 {
	if id != "" && id == c.lastID {
		return c.lastBasket
	}
	id = tabular.Narrow(id)
	basket, ok := c.ids[id]
	if !ok {
		basket = int32(c.count)
		if c.count++; id != "" {
			c.ids[strings.Clone(id)] = basket
		}
	}
	c.lastID, c.lastBasket = id, basket
	return basket
}

func (c *collector) item(name string) *item {
	it := c.byName[name]
	if it != nil {
		return it
	}
	name = strings.Clone(name)
	if plain := plainName(name); plain == name {
		it = &item{name: name}
		c.items = append(c.items, it)
	} else {
		it = c.item(plain)
	}
	c.byName[name] = it
	return it
}

// plainName removes the differences that nobody can see: an accent that is stored
// apart from its letter, and a space that does not break.
func plainName(name string) string { return tabular.PlainSpaces(norm.NFC.String(name)) }

// checkFaults refuses a failed formula as an id or an item, which would merge all such.
func (c *collector) checkFaults(line int, cells ...string) error {
	for _, cell := range cells {
		if err := tabular.Fault(cell); err != nil {
			return c.file.Errorf(line, "%w", err)
		}
	}
	return nil
}

func (c *collector) add(it *item, basket, quantity int32) {
	if n := len(it.purchases); n == cap(it.purchases) {
		it.purchases = slices.Grow(it.purchases, n+1) // append grows a long list too slowly
	}
	it.purchases = append(it.purchases, purchase{basket, quantity})
	c.purchases++
}

// checkLimits is called after each row.
func (c *collector) checkLimits(line int) error {
	switch {
	case len(c.items) > maxItems:
		return c.file.Errorf(line, "more than the limit of %d different items", maxItems)
	case c.purchases+c.count > maxPurchases:
		return c.file.Errorf(line, "more than the limit of %d purchases and baskets", maxPurchases)
	}
	return nil
}

// quantity reads a cell. It gives -1 for any negative number.
func (c *collector) quantity(cell string) (int32, error) {
	x, err := c.file.Number(cell)
	switch {
	case cell == "":
		return 0, errors.New("the quantity is empty; fill it in, with 0 to leave the row out")
	case err != nil:
		return 0, cmp.Or(tabular.Fault(cell), err)
	case x < 0:
		return -1, nil
	case x > maxQuantity:
		return 0, fmt.Errorf("%s is more than the limit of %d", tabular.Quote(cell), maxQuantity)
	case x != math.Trunc(x):
		return 0, fmt.Errorf("%s is not a whole number; round it, or count in smaller units", tabular.Quote(cell))
	}
	return int32(x), nil
}

func (c *collector) leaveOut(line int, what string) {
	if i := slices.IndexFunc(c.leftOut, func(o omission) bool { return o.what == what }); i >= 0 {
		c.leftOut[i].count++
		return
	}
	c.leftOut = append(c.leftOut, omission{what, c.file.Errorf(line, "%s are left out", what), 1})
}

// finish sorts the items, and adds up the purchases of each in one basket.
func (c *collector) finish() (*Baskets, error) {
	slices.SortFunc(c.items, func(a, b *item) int { return compareNames(a.name, b.name) })
	for _, it := range c.items {
		slices.SortFunc(it.purchases, func(a, b purchase) int { return int(a.basket - b.basket) })
		merged := it.purchases[:0]
		for _, p := range it.purchases {
			if n := len(merged) - 1; n < 0 || merged[n].basket != p.basket {
				merged = append(merged, p)
			} else if merged[n].quantity += p.quantity; merged[n].quantity > maxQuantity {
				return nil, fmt.Errorf("a basket holds more than the limit of %d of the item %s", maxQuantity, tabular.Quote(it.name))
			}
		}
		it.purchases = merged
	}
	b := c.Baskets // lets the ids and the file go
	return &b, nil
}
