package rest

import (
	"cmp"
	"errors"
	"net/http"
	"sync"
)

const (
	// maxWhole is the size past which a reply is streamed. A smaller one states its length, and can be cached.
	maxWhole = 2 << 20
	// streamedPart is how much of a streamed reply is gathered between writes.
	streamedPart = 128 << 10
	// maxPooled keeps one huge record from pinning its buffer.
	maxPooled = 2 * maxWhole
)

// replyBuffer gathers a reply, and passes it on in parts once it proves large.
type replyBuffer struct {
	buf []byte
	// whole is a finished reply to send instead of buf.
	whole []byte

	// room is how much may be gathered.
	room      int
	out       http.ResponseWriter
	status    int
	streaming bool
	// err ends the reply: lists stop at it, and nothing more is sent.
	err error
}

var writers = sync.Pool{New: func() any { return new(jsonWriter) }}

// reply sends what write produces, unless that fails.
func reply(out http.ResponseWriter, status int, write func(*jsonWriter) error) error {
	w := writers.Get().(*jsonWriter)
	defer func() {
		if cap(w.buf) <= maxPooled {
			*w = jsonWriter{replyBuffer: replyBuffer{buf: w.buf[:0]}}
			writers.Put(w)
		}
	}()
	w.room, w.out, w.status = maxWhole, out, status
	err := write(w)
	switch err = cmp.Or(err, w.err); {
	case err != nil:
		return err
	case w.streaming:
		w.flush()
		return w.err
	case w.whole != nil:
		return send(out, status, jsonType, w.whole)
	default:
		return send(out, status, jsonType, w.buf)
	}
}

// makeRoom comes before each item of a list, and reports whether to write it.
func (b *replyBuffer) makeRoom() bool {
	if len(b.buf) > b.room {
		b.flush()
	}
	return b.err == nil
}

func (b *replyBuffer) flush() {
	if b.err != nil {
		return
	}
	if !b.streaming {
		b.streaming, b.room, b.out.Header()["Content-Type"] = true, streamedPart, jsonType
		b.out.WriteHeader(b.status)
	}
	if _, err := b.out.Write(b.buf); err != nil {
		b.err = errors.Join(errNotSent, err)
	}
	b.buf = b.buf[:0]
}
