package rest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
)

// The routes under /perms/access are ours, so they answer in plain JSON instead of FOLIO's layout.

func writePlain[T any](in *reading, value T) error {
	encoded, err := json.Marshal(value)
	in.raw(encoded)
	return err
}

// writePlainList writes an envelope with items, one at a time, in its member that is an empty list.
func writePlainList[E, T any](in *reading, envelope E, member string, items iter.Seq[T]) error {
	encoded, err := json.Marshal(envelope)
	if err != nil {
		return err
	}
	opening := []byte(`"` + member + `":[`) // inside a string, the quotes would be escaped
	before, after, found := bytes.Cut(encoded, opening)
	if !found {
		return fmt.Errorf("%T has no list %s", envelope, member)
	}
	in.raw(before)
	in.raw(opening)
	var separator []byte
	for item := range items {
		if !in.goesOn() || !in.makeRoom() {
			return in.err
		}
		in.raw(separator)
		if err := writePlain(in, item); err != nil {
			return err
		}
		separator = []byte{','}
	}
	in.raw(after)
	return nil
}
