package remote

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A part is one recognition of a run. It gives each call a key, RUN.PART.CALL,
// that is the same after a restart. Its methods are safe for concurrent use.
//
// CALL is POINT-TURN: a digest of the point, and how often the part has asked
// about it. So a repeat is a new call. Then come -onSCALE, a digest of any scale
// but yes or no, and -afterN if the journal held N calls at the point before the
// run first began. Without N, a repeat that the journal missed could not be told
// from a like call of an earlier run.
type part struct {
	prefix string // RUN.PART.

	// journaled counts the part's answers that a journal is known to hold.
	journaled atomic.Int64

	mu      sync.Mutex
	earlier map[string]int  // N, by POINT
	turns   map[string]int  // by POINT and SCALE
	spent   map[string]bool // the keys whose answers came back through Resume
}

func newPart(run string, number int) *part {
	return &part{
		prefix:  fmt.Sprintf("%s.%d.", run, number),
		earlier: map[string]int{}, turns: map[string]int{}, spent: map[string]bool{},
	}
}

func pointName(p framework.Point) string { return digest(encode(p)) }

// nextKey returns the key of the next call that asks q.
func (p *part) nextKey(q question) string {
	point, on, after := pointName(q.Point), "", ""
	if q.isSet() {
		// A measurement serves every threshold, so the limits are no part of its name.
		on = "-on" + digest(encode(scale{Numbers: q.Numbers, Grades: q.Grades}))[:8]
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if n := p.earlier[point]; n > 0 {
		after = "-after" + strconv.Itoa(n)
	}
	for {
		p.turns[point+on]++
		if key := fmt.Sprintf("%s%s-%d%s%s", p.prefix, point, p.turns[point+on], on, after); !p.spent[key] {
			return key
		}
	}
}

// parseKey returns the POINT and N of a key.
func (p *part) parseKey(key string) (point string, earlier int) {
	call := strings.TrimPrefix(key, p.prefix)
	point, _, _ = strings.Cut(call, "-")
	_, digits, _ := strings.Cut(call, "-after")
	earlier, _ = strconv.Atoi(digits) // none is 0
	return point, max(0, earlier)
}

// reconcile returns the answers among the part's records that the journal lacks.
// It is called once, before the first call.
func (p *part) reconcile(journal []framework.Call, records []keyedRecord) (missing []keyedRecord) {
	p.mu.Lock()
	defer p.mu.Unlock()
	seenAt := map[string][]framework.Observation{}
	for _, c := range journal {
		point := pointName(c.Point)
		seenAt[point] = append(seenAt[point], c.Observation)
		p.earlier[point]++
	}
	for _, r := range records {
		point, earlier := p.parseKey(r.key)
		p.earlier[point] = earlier
	}
	// Repeats may finish in any order, so they are matched by what they gave.
	type call struct{ point, gave string }
	unmatched := map[call]int{}
	for point, seen := range seenAt {
		for _, s := range seen[min(p.earlier[point], len(seen)):] {
			unmatched[call{point, s.String()}]++
		}
	}
	for _, r := range records {
		if !r.observed() {
			continue
		}
		point, _ := p.parseKey(r.key)
		if c := (call{point, r.value().String()}); unmatched[c] > 0 {
			unmatched[c]--
			p.spent[r.key] = true
			p.journaled.Add(1)
		} else {
			missing = append(missing, r)
		}
	}
	return missing
}

// spend keeps an answer from being given again.
func (p *part) spend(key string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.spent[key] = true
}

// count returns how many of the records are the part's.
func (p *part) count(records []keyedRecord) (n int) {
	for _, r := range records {
		if strings.HasPrefix(r.key, p.prefix) {
			n++
		}
	}
	return n
}
