package recognizers

import (
	"iter"
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A bitChain is one of Hansel's chains, found by matching brackets. Read a 0 as
// an opening bracket and a 1 as a closing one. The vertices of a chain share their
// matched pairs, and its unmatched axes turn from 0 to 1 in order.
type bitChain struct {
	closing   framework.Bits // the 1s of the matched pairs
	unmatched framework.Bits
}

func (c bitChain) top() framework.Bits { return c.closing | c.unmatched }

func (c bitChain) isSingle() bool { return c.unmatched == 0 }

// withoutTop also serves to match the latest opening bracket.
func (c bitChain) withoutTop() bitChain {
	c.unmatched &^= 1 << 63 >> bits.LeadingZeros64(uint64(c.unmatched))
	return c
}

// bitChains yields the chains of a cube, shortest first: those with the most pairs.
func bitChains(dim int) iter.Seq[bitChain] {
	return func(yield func(bitChain) bool) {
		for pairs := dim / 2; pairs >= 0; pairs-- {
			if !completions(bitChain{}, 0, dim, pairs, yield) {
				return
			}
		}
	}
}

// completions yields the chains that agree with c on the axes before the given
// one, and close that many more pairs. It reports whether yield wants more.
func completions(c bitChain, axis, dim, pairs int, yield func(bitChain) bool) bool {
	for ; pairs > 0; axis++ {
		bit := framework.Bits(1) << axis
		opened, roomToOpen := bitChain{c.closing, c.unmatched | bit}, pairs < dim-axis
		if roomToOpen && c.unmatched == 0 { // there is nothing to close
			c = opened
			continue
		}
		if roomToOpen && !completions(opened, axis+1, dim, pairs, yield) {
			return false
		}
		c = c.withoutTop()
		c.closing |= bit
		pairs--
	}
	c.unmatched |= (1<<dim - 1) >> axis << axis // all the axes that are left
	return yield(c)
}
