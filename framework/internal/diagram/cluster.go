package diagram

import (
	"math"
	"math/bits"
	"slices"
)

// mostClustered bounds the axes that are clustered, since that takes cubic time.
const mostClustered = 1024

// A cluster is some axes that stay next to each other. Axes are numbered here
// among those that occur in a term.
type cluster struct {
	members []int
	// shared counts the terms that the members share with each axis. It is 0 for the members.
	shared []float64
	roots  []float64 // These are the square roots of shared.
}

// clusteredOrder keeps together the axes that share terms with the same other
// axes. The inputs of one gate of a fault tree do, and so does any part of a
// function that acts on the rest through one value. Joining the two most alike
// clusters again and again thus recovers the tree from its border. It returns
// nil if there are too many axes or too few steps.
func clusteredOrder(n int, terms [][]literal, steps int) (order []int, spent int) {
	columns, words := make([][]uint64, n), (len(terms)+63)/64
	var used []int
	for i, term := range terms {
		for _, l := range term {
			if columns[l.rank()] == nil {
				if len(used) == mostClustered {
					return nil, 0
				}
				columns[l.rank()] = make([]uint64, words)
				used = append(used, int(l.rank()))
			}
			columns[l.rank()][i>>6] |= 1 << (i & 63)
		}
	}
	const sumsPerStep = 64
	spent = len(used) * len(used) * (words + 2*len(used)) / sumsPerStep
	if spent > 4*steps { // Clustering takes next to no memory and saves many steps, so it may take longer.
		return nil, 0
	}
	slices.Sort(used)
	for _, member := range joinAll(singleAxes(used, columns)) {
		order = append(order, used[member])
	}
	for axis, column := range columns {
		if column == nil {
			order = append(order, axis)
		}
	}
	return order, spent
}

// singleAxes returns a cluster for each axis, whose column has a bit for each of its terms.
func singleAxes(axes []int, columns [][]uint64) []*cluster {
	clusters := make([]*cluster, len(axes))
	for i, axis := range axes {
		c := &cluster{[]int{i}, make([]float64, len(axes)), make([]float64, len(axes))}
		for j, other := range clusters[:i] {
			both := 0
			for w, word := range columns[axes[j]] {
				both += bits.OnesCount64(word & columns[axis][w])
			}
			c.share(j, float64(both))
			other.share(i, float64(both))
		}
		clusters[i] = c
	}
	return clusters
}

func (c *cluster) share(axis int, terms float64) {
	c.shared[axis], c.roots[axis] = terms, math.Sqrt(terms)
}

// joinAll joins the clusters into one, and returns its members.
func joinAll(clusters []*cluster) []int {
	if len(clusters) == 0 {
		return nil
	}
	alike := make([][]float64, len(clusters)) // Only alike[i][j] with j < i is filled.
	for i, c := range clusters {
		for _, other := range clusters[:i] {
			alike[i] = append(alike[i], c.likeness(other))
		}
	}
	for range len(clusters) - 1 {
		kept, gone, best := 0, 0, -1.0
		for i, row := range alike {
			for j, likeness := range row {
				if likeness > best {
					kept, gone, best = j, i, likeness
				}
			}
		}
		clusters[kept].join(clusters[gone])
		clusters[gone], alike[gone] = nil, nil
		for i, other := range clusters {
			if other == nil || i == kept {
				continue
			}
			alike[max(i, kept)][min(i, kept)] = clusters[kept].likeness(other)
			if i > gone {
				alike[i][gone] = -1
			}
		}
	}
	return clusters[0].members
}

// likeness runs from 0 to 1, which means that the two share terms with all
// other axes in the same proportions. It is Bhattacharyya's coefficient.
func (c *cluster) likeness(other *cluster) float64 {
	var both, own, others float64
	for axis, root := range c.roots {
		both += float64(root * other.roots[axis]) // The conversion makes every processor round alike.
		own += c.shared[axis]
		others += other.shared[axis]
	}
	between := 0.0
	for _, axis := range other.members {
		between += c.shared[axis]
	}
	own, others = own-between, others-between
	switch {
	case own == 0 && others == 0:
		return 1
	case own == 0 || others == 0:
		return 0
	}
	return both / math.Sqrt(own*others)
}

// join takes in the other's members. The smaller cluster goes first, so that
// the diagram soon has one thing less to remember.
func (c *cluster) join(other *cluster) {
	if len(c.members) <= len(other.members) {
		c.members = append(c.members, other.members...)
	} else {
		c.members = append(other.members, c.members...)
	}
	for axis, terms := range other.shared {
		c.share(axis, c.shared[axis]+terms)
	}
	for _, axis := range c.members {
		c.share(axis, 0)
	}
}
