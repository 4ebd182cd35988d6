package journal

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// maxNamedSet is the most bytes for which a set is written as a list of its items.
	maxNamedSet = 200
	bitsPrefix  = "bits:"
)

var errNoSet = errors.New("its point is not a set of the header's items")

// encodeSet writes a small set as the names of its items, which people can
// read. A larger one is the shorter of its places in the list, as in "1-500,731",
// and a bit for each item.
func encodeSet(g framework.Grid, p framework.Point) json.RawMessage {
	names, size := []string{}, 0
	bits := make([]byte, (len(p)+7)/8)
	var ranges []string
	start := 0
	for i, level := range p {
		if level == 0 {
			start = i + 1
			continue
		}
		bits[i/8] |= 1 << (i % 8)
		if size <= maxNamedSet {
			name := g.Axis(i).Name()
			names, size = append(names, name), size+len(name)+len(`"",`)
		}
		switch {
		case i+1 < len(p) && p[i+1] > 0: // the range goes on
		case start == i:
			ranges = append(ranges, strconv.Itoa(i+1))
		default:
			ranges = append(ranges, fmt.Sprintf("%d-%d", start+1, i+1))
		}
	}
	if size <= maxNamedSet {
		return []byte(notation.JSON(names))
	}
	text := strings.Join(ranges, ",")
	if packed := bitsPrefix + base64.StdEncoding.EncodeToString(bits); len(packed) < len(text) {
		text = packed
	}
	return []byte(notation.JSON(text))
}

// decodeSet returns the names of a set's items, given the list that it was written for.
func decodeSet(list []string, point json.RawMessage) ([]string, error) {
	var chosen []string
	if json.Unmarshal(point, &chosen) == nil && chosen != nil {
		return chosen, nil
	}
	var text string
	if json.Unmarshal(point, &text) != nil {
		return nil, errNoSet
	}
	if packed, ok := strings.CutPrefix(text, bitsPrefix); ok {
		bits, err := base64.StdEncoding.DecodeString(packed)
		if err != nil || len(bits) != (len(list)+7)/8 {
			return nil, errNoSet
		}
		for i, name := range list {
			if bits[i/8]>>(i%8)&1 == 1 {
				chosen = append(chosen, name)
			}
		}
		return chosen, nil
	}
	done := 0
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.Atoi(from)
		last, err2 := strconv.Atoi(to)
		if err1 != nil || err2 != nil || first <= done || last < first || last > len(list) {
			return nil, errNoSet
		}
		chosen, done = append(chosen, list[first-1:last]...), last
	}
	return chosen, nil
}

// An itemTable numbers the items of a file as they first appear, so that a set
// has one key under every list.
type itemTable struct{ numbers map[string]int }

func (t *itemTable) key(chosen []string) string {
	if t.numbers == nil {
		t.numbers = map[string]int{}
	}
	var bits []byte
	for _, name := range chosen {
		n, ok := t.numbers[name]
		if !ok {
			n = len(t.numbers)
			t.numbers[name] = n
		}
		for len(bits) <= n/8 {
			bits = append(bits, 0)
		}
		bits[n/8] |= 1 << (n % 8)
	}
	return string(bits)
}
