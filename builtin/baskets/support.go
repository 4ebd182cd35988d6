package baskets

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework"
)

// cacheBytes bounds the bitsets that one oracle keeps. Past it, they are made
// anew for each question.
const cacheBytes = 512 << 20

// Support counts the baskets that hold at least the given quantity of each item.
func (b *Baskets) Support(quantities map[string]int) (int, error) {
	var sets []bitset
	for name, quantity := range quantities {
		it, err := b.item(name)
		if err != nil {
			return 0, err
		}
		if quantity > 0 {
			sets = append(sets, b.holding(it, quantity))
		}
	}
	return b.common(sets, b.count), nil
}

// Share returns the least count that is at least the given fraction of the
// baskets. The fraction counts as it is written: 0.1 of 30 is 3.
func (b *Baskets) Share(fraction float64) (int, error) {
	if !(fraction >= 0 && fraction <= 1) {
		return 0, fmt.Errorf("%v is not a fraction; give a float from 0 to 1, or an int for a count", fraction)
	}
	x, _ := new(big.Rat).SetString(strconv.FormatFloat(fraction, 'g', -1, 64))
	x.Mul(x, big.NewRat(int64(b.count), 1))
	count := int(new(big.Int).Quo(x.Num(), x.Denom()).Int64())
	if !x.IsInt() {
		count++
	}
	return count, nil
}

// Infrequent returns the function that is yes when fewer than minSupport baskets
// hold at least the point's quantities. Each axis of g is named after an item,
// and its levels are increasing numbers.
func (b *Baskets) Infrequent(g framework.Grid, minSupport int) (framework.InMemory, error) {
	if minSupport < 0 {
		return nil, fmt.Errorf("the minimum support is %d; give a count of baskets, or a fraction", minSupport)
	}
	s := &supports{Baskets: b, least: minSupport, axes: make([]ladder, len(g.Maxima()))}
	s.room.Store(cacheBytes)
	for i := range s.axes {
		it, err := b.item(g.Axis(i).Name())
		if err != nil {
			return nil, fmt.Errorf("each axis must be named after an item, as by baskets.grid(): %w", err)
		}
		if s.axes[i], err = newLadder(it, g.Axis(i), minSupport); err != nil {
			return nil, err
		}
	}
	return framework.Predicate(s.infrequent), nil
}

// A bitset has a bit for each basket.
type bitset []uint64

func (b *Baskets) holding(it *item, quantity int) bitset {
	set := make(bitset, (b.count+63)/64)
	for _, p := range it.purchases {
		if int(p.quantity) >= quantity {
			set[p.basket/64] |= 1 << (p.basket % 64)
		}
	}
	return set
}

// common counts the baskets that are in all the sets, and may stop at enough.
func (b *Baskets) common(sets []bitset, enough int) (count int) {
	if len(sets) == 0 {
		return b.count
	}
	var buffer [64]uint64 // a block stays in the nearest cache, and an empty one ends early
	for start := 0; start < len(sets[0]) && count < enough; start += len(buffer) {
		block, some := buffer[:copy(buffer[:], sets[0][start:])], uint64(1)
		for i := 1; i < len(sets) && some != 0; i++ {
			some = 0
			for j, word := range sets[i][start:][:len(block)] {
				block[j] &= word
				some |= block[j]
			}
		}
		for j := 0; some != 0 && j < len(block); j++ {
			count += bits.OnesCount64(block[j])
		}
	}
	return count
}

// A ladder has a rung for each quantity in which an item is frequent by itself.
// Levels between two quantities share the upper one's bitset.
type ladder struct {
	item       *item
	asked      []int // the quantity that each level asks for; nil if that is its index
	quantities []int // increasing
	sets       []atomic.Pointer[bitset]
}

func newLadder(it *item, axis framework.Axis, least int) (ladder, error) {
	l := ladder{item: it}
	counted := !axis.Listed() && axis.Level(0) == int64(0) && axis.Level(axis.Max()) == int64(axis.Max())
	for i := 0; !counted && i <= axis.Max(); i++ {
		x, ok := axis.Level(i).(float64)
		if n, whole := axis.Level(i).(int64); whole {
			x, ok = float64(n), true
		}
		quantity := int(math.Ceil(min(max(x, 0), maxQuantity+1)))
		if !ok || i > 0 && quantity < l.asked[i-1] {
			return l, fmt.Errorf("axis %s has the level %s; its levels must be quantities, in increasing order", axis.Name(), axis.Text(i))
		}
		l.asked = append(l.asked, quantity)
	}
	all := make([]int, len(it.purchases))
	for i, p := range it.purchases {
		all[i] = int(p.quantity)
	}
	slices.Sort(all)
	l.quantities = slices.Clone(slices.Compact(all[:max(0, len(all)-max(least-1, 0))]))
	l.sets = make([]atomic.Pointer[bitset], len(l.quantities))
	return l, nil
}

// supports answers for one grid and one minimum support.
type supports struct {
	*Baskets
	least int
	axes  []ladder
	room  atomic.Int64 // bytes left for bitsets
}

func (s *supports) infrequent(p framework.Point) bool {
	sets := make([]bitset, 0, 32)
	for i, quantity := range p {
		l := &s.axes[i]
		if l.asked != nil {
			quantity = l.asked[quantity]
		}
		if quantity == 0 {
			continue
		}
		rung, _ := slices.BinarySearch(l.quantities, quantity)
		if rung == len(l.quantities) {
			return s.least > 0
		}
		sets = append(sets, s.set(l, rung))
	}
	return s.common(sets, s.least) < s.least
}

// set makes a bitset on first use. Two goroutines may both make it, harmlessly.
func (s *supports) set(l *ladder, rung int) bitset {
	if set := l.sets[rung].Load(); set != nil {
		return *set
	}
	set := s.holding(l.item, l.quantities[rung])
	if s.room.Add(-8*int64(len(set))) >= 0 {
		l.sets[rung].Store(&set)
	}
	return set
}
