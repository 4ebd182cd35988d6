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

	"github.com/mrec-lab/mrec-lab/framework/internal/jsonfloat"
)

// maxLine is far above the longest point. The file itself has no limit, since
// whatever a run could write must open again.
const maxLine = 64 << 20

var errNoJournal = errors.New("this file is not a journal, since it does not begin with the header of one; give the journal a name that is not in use")

func read(r io.Reader) (*contents, error) {
	c := &contents{byPoint: map[string][]*entry{}, copies: map[callID]*entry{}}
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

// decode reads a line as the version in force has it.
func (c *contents) decode(text []byte) (line, error) {
	var l line
	err := json.Unmarshal(text, &l)
	version := c.version
	if l.Format != "" {
		version = l.Version
	}
	if version > 1 {
		return l, err
	}
	// Version 1 lets people add keys of their own, which may be spelt like later ones.
	l.version2Keys = version2Keys{}
	if err != nil {
		l = line{}
		err = json.Unmarshal(text, &l.basicKeys)
	}
	return l, err
}

func (c *contents) add(number int, text []byte) error {
	l, err := c.decode(text)
	switch {
	case l.Format == formatName && l.Version > newestVersion:
		return fmt.Errorf("it has version %d, and this mrec-lab reads up to version %d; use a newer mrec-lab", l.Version, newestVersion)
	case c.axes == nil && l.Point != nil && l.Answer != nil:
		return errors.New("it begins with an answer, so its header is lost; start a journal under another name, and copy the first line from there")
	case c.axes == nil && l.Format != formatName && !bytes.Contains(text, []byte(`"`+formatName+`"`)):
		return errNoJournal
	case !utf8.Valid(text):
		return fmt.Errorf("line %d is not UTF-8; save the file as UTF-8, or delete the line if it is damaged", number)
	case c.axes == nil:
		if err != nil || l.Version < 1 || l.Axes == nil || !distinct(l.Axes) {
			return fmt.Errorf("line %d, the header, is damaged; start a journal under another name, and copy the first line from there", number)
		}
		c.axes, c.sets, c.identity, c.firstOracle = l.Axes, l.Sets, l.identity(), l.identity().oracle
		c.enter(l)
		return nil
	case errors.Is(err, jsonfloat.ErrNoNumber):
		return damaged(number, err)
	case err != nil:
		if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
			return damaged(number, fmt.Errorf("%q cannot be a JSON %s", e.Field[strings.LastIndexByte(e.Field, '.')+1:], e.Value))
		}
		return damaged(number, errors.New("it is not a JSON object"))
	case l.Format != "":
		// Journals of the same test may be joined end to end.
		if l.Format != formatName || !c.fits(l.Axes, l.Sets) || l.identity().oracle != c.identity.oracle {
			return fmt.Errorf("line %d begins a journal with other axes or another oracle; move that part to a file of its own", number)
		}
		c.identity.conventions = slices.Compact(sorted(append(c.identity.conventions, l.Conventions...)))
		c.enter(l)
		return nil
	}
	if err := c.apply(number, l); err != nil {
		return damaged(number, err)
	}
	return nil
}

func sorted(names []string) []string { return slices.Sorted(slices.Values(names)) }

func distinct(names []string) bool { return len(slices.Compact(sorted(names))) == len(names) }
