// Package input reads files as people save them: any Unicode encoding, JSON or YAML, one document or many.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Position is a line of a file. Line is 0 for the file as a whole.
type Position struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Error is a fault in a file's content.
type Error struct {
	Position
	Message string
}

func (e *Error) Error() string { return e.String() + ": " + e.Message }

// Errorf makes an Error at this position.
func (p Position) Errorf(format string, args ...any) error {
	return &Error{p, fmt.Sprintf(format, args...)}
}

// AsError returns the Error in err, or nil.
func AsError(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// Text returns a file's content as UTF-8, with no byte-order mark and with "\n" line ends. It never guesses a code page.
func Text(file string, content []byte) ([]byte, error) {
	if wide, unit := wideEncoding(content); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(content)
		if err != nil || len(content)%unit != 0 {
			return nil, Position{file, 1}.Errorf("the file starts as UTF-%d but is cut short or damaged: save it again as UTF-8", 8*unit)
		}
		content = decoded
	}
	// Files that were joined with cat have a mark at the start of each part.
	content = bytes.TrimLeft(replaceAll(content, "\n\uFEFF", "\n"), "\uFEFF")
	content = replaceAll(replaceAll(content, "\r\n", "\n"), "\r", "\n")
	for at := 0; at < len(content); {
		r, size := utf8.DecodeRune(content[at:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return nil, Position{file, lineAt(content, at)}.Errorf("byte 0x%02X is not UTF-8 text: save the file as UTF-8", content[at])
		}
		at += size
	}
	return content, nil
}

// replaceAll copies a file only if it has to.
func replaceAll(content []byte, from, to string) []byte {
	if !bytes.Contains(content, []byte(from)) {
		return content
	}
	return bytes.ReplaceAll(content, []byte(from), []byte(to))
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or by the zero bytes of a first character in ASCII.
func wideEncoding(b []byte) (_ encoding.Encoding, unit int) {
	starts := func(mark string) bool { return bytes.HasPrefix(b, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case starts("\xff\xfe"), len(b) > 1 && b[0] != 0 && b[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case starts("\xfe\xff"), len(b) > 1 && b[0] == 0 && b[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	default:
		return nil, 1
	}
}

func lineAt(content []byte, offset int) int {
	return 1 + bytes.Count(content[:min(offset, len(content))], []byte("\n"))
}
