// Package textfile reads text files as people save them, and replaces files
// so that a crash never leaves half of one.
//
// [Read] is [ReadRaw], which enforces a size limit, followed by [Decode],
// which gives UTF-8 with "\n" line ends. [Write] replaces a file atomically.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrNotUTF8 is wrapped by the error for text in a legacy code page.
var ErrNotUTF8 = errors.New("the text is not UTF-8")

// Read returns the decoded text of a file of at most limit bytes.
// Its errors begin with the path.
func Read(path string, limit int64) (string, error) {
	raw, err := ReadRaw(path, limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(raw)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// deviceLimit bounds what is read from a device. A terminal never gives that much,
// and a device such as /dev/zero never ends.
const deviceLimit = 16 << 20

// ReadRaw returns the bytes of a file. A file of more than limit bytes is
// refused unread; a pipe is refused once it has given that many, and a device
// after 16 MiB at most. Its errors begin with the path.
func ReadRaw(path string, limit int64) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", pathError(path, err)
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return "", pathError(path, err)
	}
	if info.IsDir() {
		return "", fmt.Errorf("%s: is a folder, not a file", path)
	}
	tooLarge := "%s: the file is larger than the limit of %s"
	if info.Mode()&fs.ModeDevice != 0 {
		limit, tooLarge = min(limit, deviceLimit), "%s: is a device, not a file, and gave more than the limit of %s"
	}
	if info.Size() <= limit {
		raw, fits, err := readUpTo(f, limit, info.Size())
		if err != nil {
			return "", pathError(path, err)
		}
		if fits {
			return raw, nil
		}
	}
	return "", fmt.Errorf(tooLarge, path, byteSize(limit))
}

// readUpTo reads in pieces, since one buffer that grows would take several times the
// limit before it reached it. A file of the expected size is one piece.
func readUpTo(r io.Reader, limit, expected int64) (raw string, fits bool, err error) {
	const largestPiece = 4 << 20
	var pieces []string
	for size, left := max(expected+1, 4096), limit; left >= 0; size = min(2*size, largestPiece) {
		var piece strings.Builder
		piece.Grow(int(size))
		n, err := io.CopyN(&piece, r, size)
		pieces, left = append(pieces, piece.String()), left-n
		if errors.Is(err, io.EOF) && left >= 0 {
			return strings.Join(pieces, ""), true, nil
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return "", false, err
		}
	}
	return "", false, nil
}

// Decode converts UTF-8, UTF-16 or UTF-32 to UTF-8 without a byte-order mark,
// and turns CRLF and CR into LF. Clean text is returned without a copy.
func Decode(raw string) (string, error) {
	text := raw
	if enc := wideEncoding(raw); enc != nil {
		if len(raw)%2 != 0 {
			return "", errors.New("the UTF-16 text ends in half a character: the file is cut short")
		}
		var err error
		if text, err = enc.NewDecoder().String(raw); err != nil {
			return "", err
		}
	}
	// A tool that adds a mark to text which has one leaves two.
	text = unixLines(strings.TrimLeft(text, "\uFEFF"))
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", fmt.Errorf("line %d: a NUL byte: this is not a text file", lineAt(text, i))
	}
	if !utf8.ValidString(text) {
		i := firstInvalid(text)
		return "", fmt.Errorf("line %d: %w (byte 0x%02X): save the file as UTF-8", lineAt(text, i), ErrNotUTF8, text[i])
	}
	return text, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, and UTF-16
// without one by the zero half of its first characters.
func wideEncoding(raw string) encoding.Encoding {
	unmarked := func(zero int) bool {
		return len(raw) >= 4 && raw[zero] == 0 && raw[zero+2] == 0 && raw[1-zero] != 0 && raw[3-zero] != 0
	}
	switch {
	case strings.HasPrefix(raw, "\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(raw, "\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(raw, "\xFF\xFE"), unmarked(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(raw, "\xFE\xFF"), unmarked(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func unixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

func firstInvalid(text string) int {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			return i
		}
	}
	return 0
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

func byteSize(n int64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && n > 0 && n%1024 == 0 {
		n, units = n/1024, units[1:]
	}
	return fmt.Sprintf("%d %s", n, units[0])
}

// pathError names the user's path in place of the system call and of any
// temporary file.
func pathError(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
