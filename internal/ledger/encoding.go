package ledger

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
)

// Encode writes the ledger as a gzipped JSON list, which is a stored format.
func (l Ledger) Encode() ([]byte, error) {
	entries := []*Entry{}
	for _, key := range Keys(l) {
		entries = append(entries, l[key])
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	err := errors.Join(json.NewEncoder(w).Encode(entries), w.Close())
	return packed.Bytes(), err
}

// Decode is the inverse of Encode.
func Decode(packed []byte) (Ledger, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(r) // to its end, where the checksum is
	if err != nil {
		return nil, err
	}
	var entries []Entry
	if err := json.Unmarshal(content, &entries); err != nil {
		return nil, err
	}
	l := Ledger{}
	for _, entry := range entries {
		l[entry.Key] = &entry
	}
	return l, nil
}
