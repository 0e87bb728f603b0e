package graph

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Audit says who made and last changed a record. Dates are as FormatDate writes them.
type Audit struct {
	CreatedDate       string `json:"createdDate,omitempty"`
	CreatedByUserID   string `json:"createdByUserId,omitempty"`
	CreatedByUsername string `json:"createdByUsername,omitempty"`
	UpdatedDate       string `json:"updatedDate,omitempty"`
	UpdatedByUserID   string `json:"updatedByUserId,omitempty"`
	UpdatedByUsername string `json:"updatedByUsername,omitempty"`
}

// FormatDate writes a time as FOLIO does.
func FormatDate(t time.Time) string {
	t = t.UTC()
	var room [40]byte
	seconds, ms := t.AppendFormat(room[:0], time.RFC3339), t.Nanosecond()/1e6 // only this layout is written quickly
	return string(append(append(seconds[:len(seconds)-len("Z")], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10)), "+00:00"...))
}

// Auditing says what an object states of its audit.
type Auditing uint8

// An audit is sealed if the object also says which content it describes.
const (
	NoAudit Auditing = iota
	UnsealedAudit
	SealedAudit
)

// Uncredited returns the audit after a change that no FOLIO user made. date is empty if it is not known.
func (a Audit) Uncredited(date string) *Audit {
	a.UpdatedDate, a.UpdatedByUserID, a.UpdatedByUsername = date, "", ""
	return &a
}

// AuditOf returns a record's audit, or nil.
func AuditOf(record Record) *Audit { return keptAuditOf(record).Get() }

// HasAudit is cheaper than AuditOf.
func HasAudit(record Record) bool { return keptAuditOf(record) != KeptAudit{} }

// WithAudit returns a copy of a user or permission with another audit.
func WithAudit(record Record, audit *Audit) Record {
	record = WithObject(record, *record.Stored())
	switch r := record.(type) {
	case *User:
		r.Audit = Keep(audit)
	case *Permission:
		r.Audit = audit
	}
	return record
}

// Seal is a digest of the date of an audit, followed by one of what people can change in the record. It is stored.
type Seal string

const digestLength = 8

// SealOf returns the seal of a user or permission that has an audit.
func SealOf(record Record) Seal {
	key, _ := record.Claims()
	content := fmt.Appendf(nil, "%q%q", key, Listed(record))
	for _, t := range TemporaryOf(record) {
		content = fmt.Appendf(content, "%q%q%q", t.Name, t.Span(), t.Reason)
	}
	if p, ok := record.(*Permission); ok {
		content = fmt.Appendf(content, "%q%t%t", p.Tags, p.Visible, p.Mutable)
		for _, text := range []*string{p.DisplayName, p.Description} {
			if content = append(content, ','); text != nil {
				content = strconv.AppendQuote(content, *text)
			}
		}
	}
	return Seal(digest([]byte(AuditOf(record).UpdatedDate)) + digest(content))
}

// SameDate reports whether two seals were made for the same audit, whatever the content.
func (s Seal) SameDate(other Seal) bool {
	return len(s) == 2*digestLength && strings.HasPrefix(string(other), string(s[:digestLength]))
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return base64.RawURLEncoding.EncodeToString(sum[:digestLength*3/4])
}

// DigestOfList differs between any two lists of names that do.
func DigestOfList(names []string) string { return digest(fmt.Appendf(nil, "%q", names)) }
