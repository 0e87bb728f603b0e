package graph

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
)

// Applied records which definition of a module is in force and what has happened to it since. It is stored as JSON.
type Applied struct {
	Fingerprint string `json:"fingerprint"`
	// Edits are what renames, deletes and purges did to the members of the module's sets.
	Edits Edits `json:"edits,omitempty"`
	// Released are listed names that another module took. Replaced is true if that was this module's successor.
	Released []string `json:"released,omitempty"`
	Replaced bool     `json:"replaced,omitempty"`
	// Previous is set while the spec holds a definition that was refused.
	Previous *Previous `json:"previous,omitempty"`
}

// Previous is the definition that stays in force.
type Previous struct {
	Version string  `json:"version,omitempty"`
	Entries []Entry `json:"entries"`
	// Edits counts those of Applied that the entries show already.
	Edits int `json:"edits,omitempty"`
}

const (
	// maxPlain is the size from which an Applied is stored compressed: an object's annotations share 256 KiB.
	maxPlain = 64 << 10
	// maxInflated is more than any object's names amount to.
	maxInflated = 32 << 20
)

// plainApplied has no methods, and so encodes as its fields.
type plainApplied Applied

type storedApplied struct {
	plainApplied
	// Gzip holds all of it instead.
	Gzip []byte `json:"gzip,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (a Applied) MarshalJSON() ([]byte, error) {
	plain, err := json.Marshal(plainApplied(a))
	if err != nil || len(plain) <= maxPlain && a.Previous == nil {
		return plain, err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(plain)
	if err := errors.Join(err, packer.Close()); err != nil {
		return nil, err
	}
	return json.Marshal(storedApplied{plainApplied{Fingerprint: a.Fingerprint}, packed.Bytes()})
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Applied) UnmarshalJSON(data []byte) error {
	var stored storedApplied
	if err := json.Unmarshal(data, &stored); err != nil || stored.Gzip == nil {
		*a = Applied(stored.plainApplied)
		return err
	}
	plain, err := gzip.NewReader(bytes.NewReader(stored.Gzip))
	if err != nil {
		return err
	}
	return json.NewDecoder(io.LimitReader(plain, maxInflated)).Decode((*plainApplied)(a))
}
