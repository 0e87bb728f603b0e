package cutover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/tenant"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// checkCommon checks what both directions need.
func (c *Cutover) checkCommon(ctx context.Context) error {
	if err := c.gateway.CheckMayInstall(ctx, c.serving); err != nil {
		return err
	}
	c.tell("ok: the token's permissions")
	if err := c.Target.CheckCRDs(ctx); err != nil {
		return err
	}
	if missing, err := c.Target.MissingRights(ctx); err != nil {
		return err
	} else if len(missing) > 0 {
		return fmt.Errorf("the kubeconfig's user may not %s", strings.Join(missing, ", "))
	}
	c.tell("ok: the cluster's CRDs, and the rights in the namespace " + c.Target.Namespace())
	if err := c.findOriginal(ctx); err != nil {
		return err
	}
	if err := c.checkSource(ctx); err != nil {
		return err
	}
	c.tell(fmt.Sprintf("ok: %s answers at %s", c.move.Original, c.Source.Address()))
	return nil
}

// counterpart returns which of our ids guards its routes as the original does.
func counterpart(original okapi.Release) string {
	if original.Before(6, 6) {
		return okapi.OlderID
	}
	return okapi.CurrentID
}

// checkForward returns the id to enable, and the addresses that Okapi's discovery lacks for it.
func (c *Cutover) checkForward(ctx context.Context) (id string, addresses []string, err error) {
	_, source, _ := releaseOf(okapi.ModuleName, c.serving)
	if source.Before(6, 0) {
		return "", nil, fmt.Errorf("%s is too old: upgrade it to 6.0 or later first, which gives the holders of okapi.all the perms.users.assign.* that they will need", c.serving)
	}
	auth, release, secured := releaseOf(okapi.AuthModule, c.enabled...)
	if id = okapi.IDFor(release); !secured {
		id, auth = counterpart(source), "no "+okapi.AuthModule
	}
	c.tell(fmt.Sprintf("ok: %s and %s, for which this service is %s", c.serving, auth, id))
	if err := c.gateway.CheckMayRegister(ctx); err != nil {
		return "", nil, err
	}
	if err := c.Okapi.Ping(ctx); err != nil {
		return "", nil, fmt.Errorf("reading users and permissions through Okapi: %w", err)
	}
	if err := c.checkCommon(ctx); err != nil {
		return "", nil, err
	}
	if err := c.checkLive(ctx, c.direction(false)); err != nil {
		return "", nil, err
	}
	if addresses, err = c.checkReachesUs(ctx, id); err != nil {
		return "", nil, err
	}
	c.tell("ok: Okapi reaches this service")
	// Okapi can only rehearse with a descriptor that it has.
	registered, err := c.gateway.Registered(ctx, okapi.ModuleName)
	if c.registered = slices.Contains(registered, id); err == nil && c.registered {
		err = c.checkAlone(ctx, id)
	}
	return id, addresses, err
}

// checkReachesUs returns the addresses that Okapi's discovery lacks for the id.
func (c *Cutover) checkReachesUs(ctx context.Context, id string) (lacking []string, _ error) {
	holder, addresses, err := c.ownAddresses(ctx, id)
	if err != nil {
		return nil, err
	}
	theirs, err := c.gateway.Addresses(ctx, c.serving)
	if err != nil {
		return nil, err
	}
	for _, address := range addresses {
		if slices.ContainsFunc(theirs, func(other string) bool { return strings.TrimSuffix(other, "/") == strings.TrimSuffix(address, "/") }) {
			return nil, fmt.Errorf("%s is where Okapi reaches the Java module, and cannot be this service's address too", usertext.Quote(address))
		}
	}
	switch holder {
	case id:
		return nil, c.gateway.CheckReaches(ctx, id)
	case "":
		return addresses, c.gateway.CheckReachesAddress(ctx, id, c.OwnURL)
	default:
		return addresses, c.gateway.CheckReaches(ctx, holder)
	}
}

// ownAddresses returns this service's addresses, and the id under which Okapi has them, if any.
func (c *Cutover) ownAddresses(ctx context.Context, id string) (holder string, _ []string, _ error) {
	if known, err := c.gateway.Addresses(ctx, id); err != nil || len(known) > 0 {
		return id, known, err
	}
	if c.OwnURL != "" {
		return "", []string{c.OwnURL}, nil
	}
	for _, other := range okapi.OwnIDs {
		if known, err := c.gateway.LastingAddresses(ctx, other); err != nil || len(known) > 0 {
			return other, known, err
		}
	}
	return "", nil, fmt.Errorf("there is no address of %s in Okapi's discovery: give the one at which Okapi reaches this service with --url", id)
}

func (c *Cutover) checkBack(ctx context.Context) error {
	if err := c.checkCommon(ctx); err != nil {
		return err
	}
	_, original, _ := releaseOf(okapi.ModuleName, c.move.Original)
	if auth, release, secured := releaseOf(okapi.AuthModule, c.enabled...); secured && okapi.IDFor(release) != counterpart(original) {
		return fmt.Errorf("logins would hang with %s and %s: name a version that suits it with --original-id", auth, c.move.Original)
	}
	if err := c.gateway.CheckReaches(ctx, c.move.Original); err != nil {
		return err
	}
	c.tell("ok: Okapi reaches " + c.move.Original)
	return c.checkAlone(ctx, c.move.Original)
}

// checkAlone refuses a switch for which Okapi would enable or disable other modules.
func (c *Cutover) checkAlone(ctx context.Context, id string) error {
	others, err := c.gateway.SideEffects(ctx, id)
	if err == nil && len(others) > 0 {
		return fmt.Errorf("to enable %s, Okapi would also %s", id, usertext.Sample(others))
	}
	return err
}

// checkNotBypassed refuses a tenant that Okapi has on the original although it never went back, as when an install.json
// still names the Java module. The cluster then has the only copy of what changed since the move.
func (c *Cutover) checkNotBypassed(ctx context.Context, baseline ledger.Ledger) error {
	// Importing with no baseline is a run that has passed this check.
	if c.DiscardCopy || c.move.Phase == tenant.Returning || c.move.Phase == tenant.Returned || c.move.Phase == tenant.Importing && baseline == nil {
		return nil
	}
	ours, err := cluster{c}.read(ctx)
	if err != nil || !service.WasEnabled(ours) || c.move.Expects(time.Now()) {
		return err
	}
	return fmt.Errorf("tenant %s is on %s, but was moved to this cluster and never moved back, so only the cluster has what changed since. "+
		"To return to that, enable %s through /install?tenantParameters=%s%%3Dtrue. To give it up, add --discard-copy",
		c.Target.ID, c.serving, ours.Module(okapi.ModuleName).ID(), service.ForceParameter)
}

// checkLive has Okapi confirm that the side about to be left is the one in use, and not some other server or cluster.
func (c *Cutover) checkLive(ctx context.Context, d direction) error {
	_, err := c.proveSide(ctx, d.from)
	_, differs := errors.AsType[mismatch](err)
	switch {
	case err == nil:
		c.tell("ok: Okapi answers as the side that is being left does")
	case differs && !c.AcceptDifferences:
		return fmt.Errorf("the tenant does not seem to be served from where it is read: %w; check --original and --kubeconfig, or go on with --accept-differences", err)
	case differs || d.back && ctx.Err() == nil: // that nobody can log in is a reason to go back
		c.tell("warning: " + err.Error())
	default:
		return err
	}
	return nil
}

// checkSource refuses what cannot be the Java module's data of this tenant.
func (c *Cutover) checkSource(ctx context.Context) error {
	theirs, err := original{c}.read(ctx)
	_, _, secured := releaseOf(okapi.AuthModule, c.enabled...)
	switch {
	case err != nil:
		return err
	case service.WasEnabled(theirs):
		return fmt.Errorf("%s is this service, not the Java module: check --original", c.Source.Address())
	case secured && theirs.Count(graph.KindUser) == 0:
		return fmt.Errorf("%s has no users of tenant %s: check --original", c.Source.Address(), c.Target.ID)
	default:
		return nil
	}
}
