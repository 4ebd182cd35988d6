package journal

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// restore makes the file hold every line of the run again, after a write has
// failed or someone has deleted the file or saved over it.
func (j *Journal) restore() error {
	_ = j.file.close()
	c, text, err := j.file.load()
	var missing []byte
	if err == nil {
		text, missing, err = j.missingFrom(c, text)
	}
	if err != nil {
		_ = j.file.close()
		return j.rescue(err)
	}
	if _, err := j.file.resume(text, missing); err != nil {
		return err
	}
	if !j.behind {
		j.notice("the file was deleted or changed during the run, so this run's answers were written to it again")
	}
	return nil
}

// missingFrom returns what to keep of the file's text, and the lines to add to that.
func (j *Journal) missingFrom(c *contents, text []byte) (keep, missing []byte, err error) {
	if rest, ok := bytes.CutPrefix(j.held, text); ok {
		if c.unended {
			rest = bytes.TrimLeft(rest, "\r\n")
		}
		return text, rest, nil
	}
	if len(c.standing()) == 0 {
		return nil, j.held, nil
	}
	if err := j.check(c); err != nil {
		return nil, nil, err
	}
	// The two journals are joined, and a reader counts the lines that they share once.
	own, err := read(bytes.NewReader(j.held))
	if err != nil {
		return nil, nil, err
	}
	if c.identity.oracle != own.firstOracle {
		missing = oracleLine(identity{oracle: own.firstOracle}, c.fingerprint).encode()
	}
	return text, slices.Concat(missing, j.held), nil
}

// rescue saves the run's lines beside a file that cannot take them, and is not ours to overwrite.
func (j *Journal) rescue(cause error) error {
	const suffix = ".rescued"
	if err := writeWhole(j.file.path+suffix, j.held); err != nil {
		return cause
	}
	return fmt.Errorf("it was replaced during the run, so its answers were saved as %s; resume from that file. As for the new one: %w", j.name+suffix, cause)
}

func writeWhole(path string, text []byte) error {
	return textfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
