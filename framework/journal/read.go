package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// maxLine is far above the longest point. The file itself has no limit, since
// whatever a run could write must open again.
const maxLine = 64 << 20

var errNoJournal = errors.New("this file is not a journal, since it does not begin with the header of one; give the journal a name that is not in use")

// contents is what a file holds.
type contents struct {
	axes     []string // nil if there is no header yet
	identity identity
	entries  []entry          // oldest first
	byPoint  map[string][]int // the entries that stand, by their levels as JSON

	size     int64 // of the whole lines
	unended  bool  // the last whole line lacks its line end
	tornLine int   // the number of the unfinished line after them, or 0
}

// An entry is one answer.
type entry struct {
	line                    int
	levels                  []any // in the order of the header's axes
	unit, verify, retracted bool
}

func read(r io.Reader) (*contents, error) {
	c := &contents{byPoint: map[string][]int{}}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 64<<10), maxLine)
	scanner.Split(splitAfterLine)
	number := 1
	for ; scanner.Scan(); number++ {
		raw := scanner.Bytes()
		ended := bytes.ContainsAny(raw[len(raw)-1:], "\r\n")
		text := bytes.TrimSpace(bytes.TrimLeft(raw, "\uFEFF"))
		if len(text) > 0 {
			if !ended && !json.Valid(text) && (c.axes != nil || beginsHeader(text)) {
				c.tornLine = number
				break
			}
			if err := c.add(number, text); err != nil {
				return nil, err
			}
		}
		c.size, c.unended = c.size+int64(len(raw)), !ended
	}
	switch err := scanner.Err(); {
	case !errors.Is(err, bufio.ErrTooLong):
		return c, err
	case c.axes == nil:
		return nil, errNoJournal
	}
	return nil, damaged(number, fmt.Errorf("it is longer than %d MiB", maxLine>>20))
}

// splitAfterLine cuts after LF, CRLF or CR.
func splitAfterLine(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case len(data) == 0, !atEOF && (end == 0 || end == len(data)):
		return 0, nil, nil
	case end == 0:
		end = len(data)
	case bytes.HasPrefix(data[end-1:], []byte("\r\n")):
		end++
	}
	return end, data[:end], nil
}

func beginsHeader(text []byte) bool {
	const start = `{"format":"` + formatName + `"`
	return strings.HasPrefix(start, string(text[:min(len(text), len(start))]))
}

func damaged(number int, cause error) error {
	return fmt.Errorf("line %d is damaged: %w; mend the line or delete it, which costs that one answer", number, cause)
}

func (c *contents) add(number int, text []byte) error {
	var l line
	err := json.Unmarshal(text, &l)
	switch {
	case l.Format == formatName && l.Version > version:
		return fmt.Errorf("it has version %d, and this mrec-lab reads version %d; use a newer mrec-lab", l.Version, version)
	case c.axes == nil && l.Point != nil && l.Answer != nil:
		return errors.New("it begins with an answer, so its header is lost; start a journal under another name, and copy the first line from there")
	case c.axes == nil && l.Format != formatName && !bytes.Contains(text, []byte(`"`+formatName+`"`)):
		return errNoJournal
	case !utf8.Valid(text):
		return fmt.Errorf("line %d is not UTF-8; save the file as UTF-8, or delete the line if it is damaged", number)
	case c.axes == nil:
		if err != nil || l.Version != version || l.Axes == nil || len(slices.Compact(sorted(l.Axes))) != len(l.Axes) {
			return fmt.Errorf("line %d, the header, is damaged; start a journal under another name, and copy the first line from there", number)
		}
		c.axes, c.identity = l.Axes, l.identity()
		return nil
	case err != nil:
		if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
			return damaged(number, fmt.Errorf("%q cannot be a JSON %s", e.Field, e.Value))
		}
		return damaged(number, errors.New("it is not a JSON object"))
	case l.Format != "":
		// Journals of the same test may be joined end to end.
		if l.Format != formatName || !sameNames(l.Axes, c.axes) || l.identity().oracle != c.identity.oracle {
			return fmt.Errorf("line %d begins a journal with other axes or another oracle; move that part to a file of its own", number)
		}
		c.identity.conventions = slices.Compact(sorted(append(c.identity.conventions, l.Conventions...)))
		return nil
	}
	if err := c.apply(number, l); err != nil {
		return damaged(number, err)
	}
	return nil
}

func (c *contents) apply(number int, l line) error {
	point := l.Point
	switch {
	case l.Point != nil && l.Answer != nil && l.Retract == nil:
	case l.Point == nil && l.Retract != nil:
		point = l.Retract
	case l.Point == nil && l.Answer == nil && l.Oracle != nil:
		c.identity = l.identity()
		return nil
	default:
		return errors.New(`it should hold a "point" and an "answer" of true or false`)
	}
	levels, err := c.levels(point)
	if err != nil {
		return err
	}
	key := notation.JSON(levels)
	same := c.byPoint[key]
	if l.Retract != nil {
		for _, i := range same {
			c.entries[i].retracted = true
		}
		delete(c.byPoint, key)
	} else if !slices.ContainsFunc(same, func(i int) bool { return c.entries[i].unit == *l.Answer }) {
		c.byPoint[key] = append(same, len(c.entries))
		c.entries = append(c.entries, entry{line: number, levels: levels, unit: *l.Answer, verify: l.Verify})
	}
	return nil
}

func (c *contents) levels(point json.RawMessage) ([]any, error) {
	var byName map[string]any
	d := json.NewDecoder(bytes.NewReader(point))
	d.UseNumber()
	if d.Decode(&byName) != nil || byName == nil {
		return nil, errors.New("its point is not a JSON object")
	}
	levels := make([]any, len(c.axes))
	for i, name := range c.axes {
		level, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("its point lacks the axis %q", name)
		}
		if levels[i], ok = decodeLevel(level); !ok {
			return nil, fmt.Errorf("its point has no usable level for the axis %q", name)
		}
	}
	if len(byName) > len(levels) {
		return nil, errors.New("its point has an axis that the header lacks")
	}
	return levels, nil
}

func decodeLevel(v any) (level any, ok bool) {
	switch v := v.(type) {
	case json.Number:
		if n, err := v.Int64(); err == nil {
			return n, true
		}
		f, err := v.Float64()
		return canonical(f), err == nil
	case string, bool, nil:
		return v, true
	}
	return nil, false
}

func sorted(names []string) []string { return slices.Sorted(slices.Values(names)) }

func sameNames(a, b []string) bool { return slices.Equal(sorted(a), sorted(b)) }
