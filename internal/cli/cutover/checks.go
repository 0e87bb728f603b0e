package cutover

import (
	"context"
	"fmt"
	"strings"

	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// checkCommon checks what both directions need.
func (c *Cutover) checkCommon(ctx context.Context) error {
	if err := c.gateway.CheckMayInstall(ctx, c.serving); err != nil {
		return err
	}
	if err := c.Okapi.Ping(ctx); err != nil {
		return fmt.Errorf("reading through Okapi, which the proof needs perms.users.get and perms.permissions.get for: %w", err)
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
	c.tell("ok: the cluster's CRDs and rights")
	if err := c.findOriginal(ctx); err != nil {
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
	if err := c.checkCommon(ctx); err != nil {
		return "", nil, err
	}
	if addresses, err = c.checkReachesUs(ctx, id); err == nil {
		c.tell("ok: Okapi reaches this service")
	}
	return id, addresses, err
}

func (c *Cutover) checkReachesUs(ctx context.Context, id string) (lacking []string, _ error) {
	if known, err := c.gateway.Addresses(ctx, id); err != nil {
		return nil, err
	} else if len(known) > 0 {
		return nil, c.gateway.CheckReaches(ctx, id)
	}
	if c.OwnURL != "" {
		return []string{c.OwnURL}, c.gateway.CheckReachesAddress(ctx, id, c.OwnURL)
	}
	for _, other := range okapi.OwnIDs {
		if known, err := c.gateway.LastingAddresses(ctx, other); err != nil {
			return nil, err
		} else if len(known) > 0 {
			return known, c.gateway.CheckReaches(ctx, other)
		}
	}
	return nil, fmt.Errorf("there is no address of %s in Okapi's discovery: give the one at which Okapi reaches this service with --url", id)
}

func (c *Cutover) checkBack(ctx context.Context) error {
	if err := c.checkCommon(ctx); err != nil {
		return err
	}
	_, original, named := releaseOf(okapi.ModuleName, c.move.Original)
	if !named || !okapi.IsOriginal(c.move.Original) {
		return fmt.Errorf("%s is no id of the Java module", usertext.Quote(c.move.Original))
	}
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
