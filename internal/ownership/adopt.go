package ownership

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func awaitsAdoption(record graph.Record) bool {
	custody := record.Stored().Custody()
	return custody.Pending != nil || Mark(record) != "" && !custody.Adopted
}

// adopt makes a spec what its manifest says, and stores what must outlast the next one.
func adopt(g *graph.Graph, record graph.Record, now time.Time) Duty {
	if !awaitsAdoption(record) {
		return Duty{}
	}
	pending := *cmp.Or(record.Stored().Custody().Pending, &graph.Pending{})
	next := graph.WithCustody(record, func(c *graph.Custody) {
		c.Adopted, c.Applier, c.Pending = c.Adopted || Mark(record) != "", pending.Applier, nil
		c.Synced = c.Synced || pending.Synced
		if pending.Seal != "" {
			c.Edited = graph.Edited{Date: graph.FormatDate(now), Seal: pending.Seal}
		}
		if pending.Synced && c.Rank != graph.Unyielding { // it lost before Git had a say
			c.Yield = graph.Yield{Rank: graph.Duplicate}
		}
	})
	for _, field := range fieldsOf(next) {
		if slices.Contains(pending.Leftovers, field.name) {
			field.clear()
		}
	}
	duty := replace(record, next)
	if len(pending.Leftovers) > 0 {
		duty.Correction = correction(g, LeftoversDropped, record, next, fmt.Sprintf(
			"Managed by %s. The manifest has no %s, so what was set there before is dropped", Mark(record), Paths(pending.Leftovers)))
	}
	return duty
}

// Unsynced returns the fields of a declared record that its manifest has not set, and that stand only until the next sync.
func Unsynced(record graph.Record) []graph.Field {
	if pending := record.Stored().Custody().Pending; pending != nil {
		return pending.HandEdits
	}
	return nil
}

// Paths writes fields for a message.
func Paths(fields []graph.Field) string {
	paths := make([]string, len(fields))
	for i, field := range fields {
		paths[i] = "spec." + string(field)
	}
	return strings.Join(paths, ", ")
}

func correction(g *graph.Graph, cause Cause, before, after graph.Record, message string) *Correction {
	had, has := given(g, before), given(g, after)
	c := &Correction{Cause: cause, Record: after, Added: namelist.Without(has, had), Removed: namelist.Without(had, has), Message: message}
	if len(c.Removed) > 0 {
		c.Message += "; removed: " + usertext.Sample(c.Removed)
	}
	if len(c.Added) > 0 {
		c.Message += "; added: " + usertext.Sample(c.Added)
	}
	return c
}

// defined returns the names that a module defines, or that a user or set lists.
func defined(record graph.Record) (names []string) {
	if m, ok := record.(*graph.Module); ok {
		for _, entry := range m.Effective() {
			names = append(names, entry.PermissionName)
		}
		return names
	}
	return graph.Named(record)
}

// given adds what a user or set implies.
func given(g *graph.Graph, record graph.Record) []string {
	if record.Kind() == graph.KindModule {
		return defined(record)
	}
	holder := &graph.User{Object: *record.Stored(), Permissions: graph.Named(record), Withheld: graph.Withheld(record)}
	return graph.Listed(WrittenOut(g, holder))
}

// Uncredit returns the duty to note a change which an audit without a seal cannot show. Only whoever saw it happen knows.
func Uncredit(record graph.Record, now time.Time) Duty {
	if record.Stored().Auditing != graph.UnsealedAudit {
		return Duty{}
	}
	return remember(record, func(c *graph.Custody) {
		c.Edited = graph.Edited{Date: graph.FormatDate(now), Seal: graph.SealOf(record)}
	})
}

// PassesAudit reports whether a change altered what people can change in a record, and left its audit as it was.
func PassesAudit(change graph.Change) bool {
	before, after := graph.AuditOf(change.Old), graph.AuditOf(change.New)
	return before != nil && after != nil && *before == *after && graph.SealOf(change.Old) != graph.SealOf(change.New)
}
