package service

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// ForceParameter is the tenant parameter with which Okapi's administrator overrides CheckArrival.
const ForceParameter = "permsForce"

const override = "To go on with the data that is here, add tenantParameters=" + ForceParameter + "%%3Dtrue to the call"

// CheckArrival refuses an upgrade of a tenant to this service that would lock its users out. A routine upgrade picks
// the highest version that Okapi knows, for any tenant, so it may well be one that nobody meant.
func (s *Service) CheckArrival(ctx context.Context, id tenant.ID, from, to string) error {
	if okapi.IsOwn(from) {
		return s.viewIfExists(id, func(g *graph.Graph) error { return checkAuthModule(g, from, to) })
	}
	if !okapi.IsOriginal(from) {
		return nil
	}
	move, err := s.store.Move(ctx, id)
	if err != nil {
		return err
	}
	// An import passes no barrier, and may have ended a moment ago.
	for _, kind := range graph.Kinds {
		if err := s.store.CatchUp(ctx, id, kind); err != nil {
			return err
		}
	}
	why := whyUnready(graph.New(string(id)), move)
	err = s.viewIfExists(id, func(g *graph.Graph) error {
		why = whyUnready(g, move)
		return nil
	})
	if err != nil || why == "" {
		return err
	}
	return fault.Invalid.New("tenant %s cannot be upgraded from %s to this service: %s. Move it with \"folio-perms cutover\", "+
		"or keep it on the Java module by naming that version in /install. "+override, id, usertext.Quote(from), why)
}

// viewIfExists passes over a tenant that does not exist.
func (s *Service) viewIfExists(id tenant.ID, read func(*graph.Graph) error) error {
	if err := s.store.View(id, read); !errors.Is(err, tenant.ErrAbsent) {
		return err
	}
	return nil
}

// WasEnabled reports whether this service has served a tenant since its last import. Okapi tells us nothing when a
// tenant leaves. But it sent our own module when it came, and an import replaces that.
func WasEnabled(g *graph.Graph) bool {
	own := g.Module(okapi.ModuleName)
	return own != nil && okapi.IsOwn(own.ID())
}

func whyUnready(g *graph.Graph, move tenant.Move) string {
	wasHere := WasEnabled(g) || slices.Contains([]tenant.Phase{tenant.Moved, tenant.Returning, tenant.Returned}, move.Phase)
	switch {
	case g.Count(graph.KindUser) == 0:
		return "it has no users here, so nobody could log in"
	case move.Expects(time.Now()):
		return ""
	case move.Phase == tenant.Importing || move.Phase == tenant.Switching:
		return "its cut-over has not finished, so the copy here may be stale"
	case wasHere:
		return "it has gone back since it was imported, so the copy here is stale"
	default:
		return ""
	}
}

// checkAuthModule refuses a move from the descriptor that works with the tenant's mod-authtoken to one that does not.
func checkAuthModule(g *graph.Graph, from, to string) error {
	auth := g.Module(okapi.AuthModule)
	if auth == nil || len(auth.Entries) == 0 || from == to || to == okapi.FirstID || !slices.Contains(okapi.OwnIDs, to) {
		return nil
	}
	if release, ok := okapi.ReleaseOf(auth.Version); ok && !okapi.Suits(to, release) {
		return fault.Invalid.New("tenant %s has %s, with which logins hang under %s: use %s, unless this call changes mod-authtoken too. "+override,
			g.Tenant(), usertext.Quote(auth.ID()), to, okapi.IDFor(release))
	}
	return nil
}

// DisableTenant keeps the tenant's data. One that does not exist is as good as disabled.
func (s *Service) DisableTenant(call Call) error {
	return s.viewIfExists(call.Tenant, func(*graph.Graph) error { return nil })
}
