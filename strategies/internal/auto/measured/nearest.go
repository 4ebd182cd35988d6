package measured

import (
	"cmp"
	"slices"
)

// A tree is a k-d tree of places, each known by its index. It is rebuilt whenever
// its size has doubled, which keeps it shallow.
type tree struct {
	places   [][]float64
	children [][2]int // A missing child is -1.
	root     int
}

type neighbour struct {
	index           int
	squaredDistance float64
}

func (t *tree) add(place []float64) {
	index := len(t.places)
	t.places, t.children = append(t.places, place), append(t.children, [2]int{-1, -1})
	if index&(index-1) == 0 {
		all := make([]int, index+1)
		for i := range all {
			all[i] = i
		}
		t.root = t.build(all, 0)
		return
	}
	link := &t.root
	for axis := 0; *link >= 0; axis = (axis + 1) % len(place) {
		link = &t.children[*link][branch(place[axis]-t.places[*link][axis])]
	}
	*link = index
}

func branch(offset float64) int {
	if offset < 0 {
		return 0
	}
	return 1
}

func (t *tree) build(indices []int, axis int) int {
	if len(indices) == 0 {
		return -1
	}
	slices.SortFunc(indices, func(a, b int) int { return cmp.Compare(t.places[a][axis], t.places[b][axis]) })
	middle, next := len(indices)/2, (axis+1)%len(t.places[0])
	node := indices[middle]
	t.children[node] = [2]int{t.build(indices[:middle], next), t.build(indices[middle+1:], next)}
	return node
}

// nearest returns up to count places, nearest first.
func (t *tree) nearest(to []float64, count int) []neighbour {
	found := make([]neighbour, 0, count+1)
	var visit func(node, axis int)
	visit = func(node, axis int) {
		if node < 0 {
			return
		}
		offset, next := to[axis]-t.places[node][axis], (axis+1)%len(to)
		visit(t.children[node][branch(offset)], next)
		if len(found) == count && offset*offset >= found[count-1].squaredDistance {
			return
		}
		n, at := neighbour{node, squaredDistance(to, t.places[node])}, len(found)
		for at > 0 && found[at-1].squaredDistance > n.squaredDistance {
			at--
		}
		found = slices.Insert(found, at, n)
		found = found[:min(len(found), count)]
		visit(t.children[node][1-branch(offset)], next)
	}
	if len(t.places) > 0 {
		visit(t.root, 0)
	}
	return found
}

func squaredDistance(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += (x - b[i]) * (x - b[i])
	}
	return sum
}
