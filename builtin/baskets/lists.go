package baskets

import (
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// isComment reports whether a row above the first basket is a remark, such as
// the "@ITEM=" lines of SPMF.
func isComment(r tabular.Row) bool {
	return r.Cells[0] != "" && strings.IndexByte("#%@", r.Cells[0][0]) >= 0
}

func (c *collector) readLists() error {
	started, comments := false, 0
	err := c.file.Each(func(r tabular.Row) error {
		if started = started || !isComment(r); !started {
			comments++
			return nil
		}
		if err := c.checkFaults(r.Line, r.Cells...); err != nil {
			return err
		}
		basket := c.basket("")
		for _, name := range r.Cells {
			if name != "" {
				c.add(c.item(name), basket, 1)
			}
		}
		return c.checkLimits(r.Line)
	})
	if comments > 0 {
		c.file.Noticef(0, "lines at the top that begin with #, %% or @ are taken for comments: %d", comments)
	}
	return err
}
