package rest

import (
	"net/http"
	"strconv"
	"sync"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// jsonWriter lays JSON out as FOLIO's Java modules do, since scripts in the wild grep for `"key" : value`.
// Objects are indented; arrays stay on the line.
type jsonWriter struct {
	buf   []byte
	depth int
	// first is true until the innermost object or array has a member.
	first bool
	// whole is a finished reply to send instead of buf.
	whole []byte
}

// maxPooled keeps one huge reply from pinning its buffer.
const maxPooled = 2 << 20

var writers = sync.Pool{New: func() any { return new(jsonWriter) }}

// reply sends what write produces, unless that fails. The graph is not locked while a slow client reads.
func reply(out http.ResponseWriter, status int, write func(*jsonWriter) error) error {
	w := writers.Get().(*jsonWriter)
	defer func() {
		if cap(w.buf) <= maxPooled {
			*w = jsonWriter{buf: w.buf[:0]}
			writers.Put(w)
		}
	}()
	if err := write(w); err != nil {
		return err
	}
	if w.whole != nil {
		return send(out, status, jsonType, w.whole)
	}
	return send(out, status, jsonType, w.buf)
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
	w.buf = append(w.buf, '[', ' ')
	for i, item := range items {
		if i > 0 {
			w.buf = append(w.buf, ',', ' ')
		}
		write(w, item)
	}
	if len(items) > 0 {
		w.buf = append(w.buf, ' ')
	}
	w.buf = append(w.buf, ']')
}

// list writes FOLIO's usual envelope: one array and its total.
func list[T any](w *jsonWriter, name string, items []T, total int, write func(*jsonWriter, T)) {
	w.open()
	array(w.key(name), items, write)
	w.key("totalRecords").int(total)
	w.close()
}
