package rest

import (
	"iter"
	"strconv"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// jsonWriter lays JSON out as FOLIO's Java modules do, since scripts in the wild grep for `"key" : value`.
// Objects are indented; arrays stay on the line.
type jsonWriter struct {
	replyBuffer
	depth int
	// first is true until the innermost object or array has a member.
	first bool
}

func (w *jsonWriter) newline() {
	w.buf = append(w.buf, '\n')
	for range w.depth {
		w.buf = append(w.buf, ' ', ' ')
	}
}

func (w *jsonWriter) open() {
	w.buf = append(w.buf, '{')
	w.depth, w.first = w.depth+1, true
}

func (w *jsonWriter) close() {
	w.depth, w.first = w.depth-1, false
	w.newline()
	w.buf = append(w.buf, '}')
}

// key starts a member. name needs no escaping.
func (w *jsonWriter) key(name string) *jsonWriter {
	if !w.first {
		w.buf = append(w.buf, ',')
	}
	w.first = false
	w.newline()
	w.buf = append(append(append(w.buf, '"'), name...), `" : `...)
	return w
}

func (w *jsonWriter) string(s string) { w.buf = usertext.AppendJSON(w.buf, s) }

func (w *jsonWriter) bool(b bool) { w.buf = strconv.AppendBool(w.buf, b) }

func (w *jsonWriter) int(n int) { w.buf = strconv.AppendInt(w.buf, int64(n), 10) }

func (w *jsonWriter) raw(encoded []byte) { w.buf = append(w.buf, encoded...) }

func (w *jsonWriter) strings(items []string) { array(w, items, (*jsonWriter).string) }

// optional writes a member unless it is absent.
func (w *jsonWriter) optional(name string, value *string) {
	if value != nil {
		w.key(name).string(*value)
	}
}

// nonEmpty writes a member unless it is empty.
func (w *jsonWriter) nonEmpty(name, value string) {
	if value != "" {
		w.key(name).string(value)
	}
}

func array[T any](w *jsonWriter, items []T, write func(*jsonWriter, T)) {
	w.openArray()
	for _, item := range items {
		if w.nextItem(); !w.makeRoom() {
			break
		}
		write(w, item)
	}
	w.closeArray()
}

// eachString is strings for a list that is not in memory.
func (w *jsonWriter) eachString(items iter.Seq[string]) {
	w.openArray()
	for item := range items {
		if w.nextItem(); !w.makeRoom() {
			break
		}
		w.string(item)
	}
	w.closeArray()
}

func (w *jsonWriter) openArray() { w.buf, w.first = append(w.buf, '['), true }

func (w *jsonWriter) nextItem() {
	if !w.first {
		w.buf = append(w.buf, ',')
	}
	w.buf, w.first = append(w.buf, ' '), false
}

func (w *jsonWriter) closeArray() { w.buf, w.first = append(w.buf, ' ', ']'), false }

// list writes FOLIO's usual envelope: one array and its total.
func list[T any](w *jsonWriter, name string, items []T, total int, write func(*jsonWriter, T)) {
	w.open()
	array(w.key(name), items, write)
	w.key("totalRecords").int(total)
	w.close()
}
