package cutover

import (
	"context"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/cli/gateway"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// survey learns where the tenant stands.
func (c *Cutover) survey(ctx context.Context) (err error) {
	if c.OriginalID != "" && !okapi.IsOriginal(c.OriginalID) {
		return fmt.Errorf("--original-id must be an id such as mod-permissions-6.7.1, not %s", usertext.Quote(c.OriginalID))
	}
	if c.gateway, c.enabled, err = gateway.Open(ctx, c.Target.ID, c.Okapi, c.Admin); err != nil {
		return err
	}
	serving := slices.DeleteFunc(slices.Clone(c.enabled), func(id string) bool { return !okapi.IsOwn(id) && !okapi.IsOriginal(id) })
	if len(serving) != 1 {
		return fmt.Errorf("tenant %s must have one version of %s enabled, and has [%s]", c.Target.ID, okapi.ModuleName, usertext.Sample(serving))
	}
	c.serving = serving[0]
	err = c.Patiently(ctx, func() (err error) {
		c.move, err = c.Target.Move(ctx)
		return err
	})
	if err != nil {
		return fmt.Errorf("reading the tenant's namespace: %w", err)
	}
	if okapi.IsOriginal(c.serving) {
		c.move.Original = c.serving
	} else if c.OriginalID != "" {
		c.move.Original = c.OriginalID
	}
	return nil
}

// findOriginal sets the Source. It is called past Okapi, which routes to one side only.
func (c *Cutover) findOriginal(ctx context.Context) (err error) {
	if c.move.Original == "" {
		if c.move.Original, err = c.onlyOriginal(ctx); err != nil {
			return err
		}
	}
	address := c.OriginalURL
	if address == "" {
		known, err := c.gateway.Addresses(ctx, c.move.Original)
		if err != nil {
			return err
		} else if len(known) == 0 {
			return fmt.Errorf("there is no address of %s in Okapi's discovery: start the module, or give --original", c.move.Original)
		}
		address = known[0]
	}
	probe, err := permsclient.New(permsclient.Options{URL: address})
	if err != nil {
		return fmt.Errorf("the address of %s: %w", c.move.Original, err)
	}
	if c.Source, err = permsclient.New(permsclient.Options{URL: address, Tenant: c.Target.ID, Patience: c.Patience}); err != nil {
		return err
	}
	const advice = "give an address of the module itself with --original, such as one from kubectl port-forward"
	if probe.Address() == c.Okapi.Address() || gateway.IsOkapi(ctx, probe) {
		return fmt.Errorf("%s is Okapi: %s", probe.Address(), advice)
	}
	if err := c.Source.Ping(ctx); err != nil {
		return fmt.Errorf("calling %s: %w; %s", c.move.Original, err, advice)
	}
	return nil
}

// onlyOriginal is for a tenant that was moved by hand.
func (c *Cutover) onlyOriginal(ctx context.Context) (string, error) {
	registered, err := c.gateway.Registered(ctx, okapi.ModuleName)
	if err != nil {
		return "", err
	}
	var running []string
	for _, id := range registered {
		if addresses, err := c.gateway.Addresses(ctx, id); err != nil {
			return "", err
		} else if okapi.IsOriginal(id) && len(addresses) > 0 {
			running = append(running, id)
		}
	}
	if len(running) != 1 {
		return "", fmt.Errorf("the Java modules in Okapi's discovery are [%s]: start the one that the tenant had, and name it with --original-id", usertext.Sample(running))
	}
	return running[0], nil
}

// releaseOf returns the release of the first of the ids that is the module's.
func releaseOf(module string, ids ...string) (id string, _ okapi.Release, found bool) {
	for _, id := range ids {
		if version, named := okapi.VersionOf(module, id); named {
			release, ok := okapi.ReleaseOf(version)
			return id, release, ok
		}
	}
	return "", okapi.Release{}, false
}
