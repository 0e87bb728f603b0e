package pack

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"hash/crc32"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Line is an entry as it is stored: the name of the record's object, a body and a checksum, with commas between.
// The body is JSON, or the short form of a user.
type Line string

// maxLine keeps a few large sets from filling a pack.
const maxLine = 64 << 10

// Entry is a record in a pack.
type Entry struct {
	// Record is nil in an entry that only reserves its name for an object.
	Record graph.Record
	// Arriving is true while the record's object counts, and this is a copy.
	Arriving bool
	// Leaving is the object that has taken the record over. The entry no longer changes.
	Leaving *Heir
}

// Heir is an object as it was when an entry was given over to it.
type Heir struct {
	UID     types.UID `json:"uid"`
	Version string    `json:"version"`
	// Pack is the UID of the entry's pack, unless the entry only reserves a name.
	Pack types.UID `json:"pack,omitempty"`
}

type body struct {
	Permission *v1alpha1.PermissionSpec     `json:"permission,omitempty"`
	User       *v1alpha1.PermissionUserSpec `json:"user,omitempty"`
	Arriving   bool                         `json:"arriving,omitempty"`
	Leaving    *Heir                        `json:"leaving,omitempty"`
}

// Packable reports whether a record is of the sort that no person writes, and is all that its object would say.
func Packable(name string, record graph.Record) bool {
	var unwritten bool
	switch r := record.(type) {
	case *graph.User:
		unwritten = len(r.Withheld) == 0
	case *graph.Permission:
		unwritten = r.ModuleName != "" && r.Removal == nil
	}
	if !unwritten || record.Kind() == graph.KindUser && !ownership.IsBare(record) {
		return false
	}
	key, _ := record.Claims()
	return ownership.Mark(record) == "" && record.Stored().Custody() == graph.Custody{} && (name == key || name == objectname.For(key, 0))
}

// LineOf returns the line of a record, or nothing if it cannot be packed under that name.
func LineOf(name string, record graph.Record) (Line, error) {
	if !Packable(name, record) {
		return "", nil
	}
	if stated := graph.AuditOf(record); record.Kind() == graph.KindUser && (stated == nil || stated.CreatedDate == "") { // an object would show its own age
		now := graph.FormatDate(time.Now())
		audit := *cmp.Or(stated, &graph.Audit{UpdatedDate: now})
		audit.CreatedDate = now
		record = graph.WithAudit(record, &audit)
	}
	line, err := Entry{Record: record}.Line(name)
	if len(line) > maxLine {
		return "", nil
	}
	return line, err
}

// Line encodes the entry.
func (e Entry) Line(name string) (Line, error) {
	text := append(make([]byte, 0, 128), name+","...)
	if u, ok := e.Record.(*graph.User); ok && !e.Arriving && e.Leaving == nil {
		if short, fits := appendShort(text, u); fits {
			return withChecksum(short), nil
		}
	}
	b := body{Arriving: e.Arriving, Leaving: e.Leaving}
	if e.Record != nil {
		object, err := manifest.ObjectOf(e.Record)
		if err != nil {
			return "", err
		}
		switch o := object.(type) {
		case *v1alpha1.Permission:
			if b.Permission = &o.Spec; o.Spec.PermissionName == name {
				o.Spec.PermissionName = ""
			}
		case *v1alpha1.PermissionUser:
			b.User = &o.Spec
		}
	}
	encoded, err := json.Marshal(b)
	return withChecksum(append(text, encoded...)), err
}

const checksumLength = 4

func checksum(text []byte) (encoded [checksumLength]byte) {
	sum := crc32.ChecksumIEEE(text)
	base64.RawURLEncoding.Encode(encoded[:], []byte{byte(sum >> 16), byte(sum >> 8), byte(sum)})
	return encoded
}

func withChecksum(text []byte) Line {
	sum := checksum(text)
	return Line(append(append(text, ','), sum[:]...))
}

// Name returns the name that the record's object would have.
func (l Line) Name() string {
	name, _, _ := strings.Cut(string(l), ",")
	return name
}

func (l Line) isOf(name string) bool {
	return len(l) > len(name) && l[len(name)] == ',' && string(l[:len(name)]) == name
}

// Digest differs between any two lines.
func (l Line) Digest() string {
	sum := sha256.Sum256([]byte(l))
	return hex.EncodeToString(sum[:8])
}

// Entry decodes a line in a pack of a kind. The record shares memory with it.
func (l Line) Entry(kind graph.Kind) (Entry, error) {
	name, end := l.Name(), len(l)-checksumLength-1
	if end <= len(name)+1 || l[end] != ',' {
		return Entry{}, errors.New("it is cut short")
	}
	if sum := checksum([]byte(l[:end])); string(sum[:]) != string(l[end+1:]) {
		return Entry{}, errors.New("its checksum does not match")
	}
	entry, err := decode(kind, name, string(l[len(name)+1:end]))
	switch {
	case err != nil:
		return Entry{}, err
	case entry.Record == nil && entry.Leaving != nil:
		return entry, nil
	case entry.Record == nil || entry.Record.Kind() != kind || !Packable(name, entry.Record):
		return Entry{}, errors.New("it is no record that such a pack may hold")
	}
	// With no age, it comes before any object that claims the same.
	_, id := entry.Record.Claims()
	stored := entry.Record.Stored()
	*stored = graph.Object{ObjectName: name, UID: id}
	if graph.HasAudit(entry.Record) {
		stored.Auditing = graph.SealedAudit
	}
	return entry, nil
}

func decode(kind graph.Kind, name, text string) (entry Entry, err error) {
	if kind == graph.KindUser && text[0] != '{' {
		entry.Record, err = parseShort(name, text)
		return entry, err
	}
	var b body
	if err := json.Unmarshal([]byte(text), &b); err != nil {
		return entry, err
	}
	entry.Arriving, entry.Leaving = b.Arriving, b.Leaving
	// An entry states its id, so the tenant that one would be derived from does not matter.
	switch meta := (metav1.ObjectMeta{Name: name}); {
	case b.Permission != nil && usertext.IsUUID(b.Permission.ID):
		entry.Record, err = manifest.Record("", &v1alpha1.Permission{ObjectMeta: meta, Spec: *b.Permission})
	case b.User != nil && usertext.IsUUID(b.User.ID) && usertext.IsUUID(b.User.UserID):
		entry.Record, err = manifest.Record("", &v1alpha1.PermissionUser{ObjectMeta: meta, Spec: *b.User})
	}
	return entry, err
}
