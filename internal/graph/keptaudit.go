package graph

import "time"

// KeptAudit is an audit as a user's record holds it. That of a user whom nobody has changed needs no memory of its own,
// which saves a fifth of what a packed patron takes. The zero value is no audit.
type KeptAudit struct {
	audit *Audit
	// made, unless 0, is both dates in Unix milliseconds. audit then has none, and is shared.
	made int64
}

// Keep holds an audit, which may be nil, as it is.
func Keep(audit *Audit) KeptAudit { return KeptAudit{audit: audit} }

// Get returns the audit, which the caller must not change, or nil.
func (k KeptAudit) Get() *Audit {
	if k.made == 0 {
		return k.audit
	}
	return k.dated()
}

func (k KeptAudit) dated() *Audit {
	audit, date := *k.audit, FormatDate(time.UnixMilli(k.made))
	audit.CreatedDate, audit.UpdatedDate = date, date
	return &audit
}

// Maker is what the audits of the records that one user made have in common.
type Maker struct{ undated *Audit }

// NewMaker takes a userId, or none.
func NewMaker(userID string) Maker {
	return Maker{&Audit{CreatedByUserID: userID, UpdatedByUserID: userID}}
}

// Made returns the audit of a record that was made at a time in Unix milliseconds, and not changed since.
func (m Maker) Made(at int64) KeptAudit {
	kept := KeptAudit{m.undated, at}
	if at == 0 {
		return Keep(kept.dated())
	}
	return kept
}

func keptAuditOf(record Record) KeptAudit {
	switch r := record.(type) {
	case *User:
		return r.Audit
	case *Permission:
		return Keep(r.Audit)
	default:
		return KeptAudit{}
	}
}

func withFullAudit(record Record) Record {
	if keptAuditOf(record).made == 0 {
		return record
	}
	return WithAudit(record, AuditOf(record))
}

// KeepsAudit reports whether the new record still has the old one's audit. One that was set anew does not count, even if it says the same.
func (c Change) KeepsAudit() bool { return keptAuditOf(c.Old) == keptAuditOf(c.New) }
