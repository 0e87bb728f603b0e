// Package ownership says who owns a record, FOLIO or Git, and what follows from that. It keeps three laws:
//
//  1. Soon after a sync, access is what the manifests say, whoever wrote those objects before.
//  2. Marking or unmarking an object changes nobody's access.
//  3. A diff predicts what the sync does, since both follow from the functions here.
package ownership

import (
	"slices"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
)

// Mark names the tool whose mark is on the record's own object, if any.
func Mark(record graph.Record) string { return record.Stored().DeclaredBy }

// Of names the tool that manages a record, if any. A module's live permissions follow their module.
func Of(g *graph.Graph, record graph.Record) string { return Mark(Keeper(g, record)) }

// Keeper returns the record whose mark counts for this one: itself, or its module.
func Keeper(g *graph.Graph, record graph.Record) graph.Record {
	if p, ok := record.(*graph.Permission); ok && Mark(p) == "" && p.ModuleName != "" && !p.Deprecated && g.Permission(p.Name) == p {
		if m := g.Module(p.ModuleName); m != nil && m.Implies() {
			return m
		}
	}
	return record
}

// CheckChangeable refuses a change to what Git manages.
func CheckChangeable(record graph.Record) error {
	if owner := Mark(record); owner != "" {
		return fault.Invalid.New("%s is managed by %s: change it there", graph.Describe(record), owner)
	}
	return nil
}

// Rewritable reports whether renames and purges change the record's list. Others hold new names by implication,
// and what they list is spared.
func Rewritable(g *graph.Graph, record graph.Record) bool {
	return !Keeper(g, record).Stored().Implies()
}

// Unmarking reports whether a record's mark has been taken off, and Due has yet to deal with that.
func Unmarking(record graph.Record) bool { return Mark(record) == "" && record.Stored().Implies() }

// Synced reports whether a record follows a manifest, and not just a mark.
func Synced(record graph.Record) bool { return Mark(record) != "" && record.Stored().Custody().Synced }

// MayTake reports whether Git lets a module take a live name from another: what Git gave to one, only Git gives to another.
func MayTake(taker, owner *graph.Module) bool { return Mark(owner) == "" || Mark(taker) != "" }

// Lister returns a user or set that lists n and whose list cannot be rewritten, or nil.
func Lister(g *graph.Graph, n *graph.Node) graph.Record {
	for _, parent := range n.Parents() {
		if parent.Implies() {
			return parent.Def()
		}
	}
	for _, record := range g.InCustody() {
		if u, ok := record.(*graph.User); ok && u.Implies() && g.Eclipser(u) == nil && slices.Contains(graph.Named(u), n.Name) {
			return u
		}
	}
	return nil
}

// Displaced returns the emptied records that this one has taken the place of. They go when FOLIO deletes it.
func Displaced(g *graph.Graph, record graph.Record) []graph.Record {
	key, _ := record.Claims()
	return slices.DeleteFunc(g.Claiming(record.Kind(), key, ""), func(r graph.Record) bool { return r == record || !IsDisplaced(r) })
}

// IsDisplaced reports whether a record only waits for the one that took its place to be pruned.
func IsDisplaced(record graph.Record) bool {
	return Mark(record) == "" && record.Stored().Custody().Rank == graph.Displaced
}
