package gateway

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Instance is an entry of Okapi's discovery.
type Instance struct {
	Module string `json:"srvcId"`
	ID     string `json:"instId"`
	URL    string `json:"url"`
}

// Addresses returns the URLs at which Okapi calls a module, if any.
func (g Gateway) Addresses(ctx context.Context, id string) ([]string, error) {
	return g.addresses(ctx, id, func(Instance) bool { return true })
}

// LastingAddresses leaves out those that Okapi found in Kubernetes, which end with their pods.
func (g Gateway) LastingAddresses(ctx context.Context, id string) ([]string, error) {
	return g.addresses(ctx, id, func(i Instance) bool { return !strings.HasPrefix(i.ID, "kube_") })
}

func (g Gateway) addresses(ctx context.Context, id string, wanted func(Instance) bool) (urls []string, _ error) {
	instances, err := permsclient.Get[[]Instance](ctx, g.Client, "/_/discovery/modules/"+url.PathEscape(id), nil)
	if err != nil && !permsclient.IsNotFound(err) {
		return nil, fmt.Errorf("asking Okapi where %s is: %w", id, err)
	}
	for _, instance := range instances {
		if wanted(instance) {
			urls = append(urls, instance.URL)
		}
	}
	return urls, nil
}

// AddAddress tells Okapi where a module is. Okapi wants each instance's id to be unique among all modules.
func (g Gateway) AddAddress(ctx context.Context, id, address string) (Instance, error) {
	instance := Instance{Module: id, ID: "folio-perms-" + strings.ToLower(rand.Text()[:10]), URL: address}
	body, err := json.Marshal(instance)
	if err == nil {
		_, err = g.Client.Do(ctx, permsclient.Request{Method: http.MethodPost, Path: "/_/discovery/modules", Body: body})
	}
	if err != nil {
		return instance, fmt.Errorf("telling Okapi where %s is: %w", id, err)
	}
	return instance, nil
}

// CheckReaches has Okapi call each instance of a module.
func (g Gateway) CheckReaches(ctx context.Context, id string) error {
	results, err := permsclient.Get[[]struct {
		Instance string `json:"instId"`
		Healthy  bool   `json:"healthStatus"`
		Message  string `json:"healthMessage"`
	}](ctx, g.Client, "/_/discovery/health/"+url.PathEscape(id), nil)
	if err != nil {
		return fmt.Errorf("asking Okapi whether it reaches %s: %w", id, err)
	}
	for _, result := range results {
		if !result.Healthy {
			return fmt.Errorf("the instance %s of %s cannot be reached by Okapi: %s; check its address, and any NetworkPolicy",
				usertext.Quote(result.Instance), id, usertext.Printable(result.Message))
		}
	}
	return nil
}

// CheckReachesAddress is CheckReaches for an address that Okapi does not have yet. Only Okapi can tell, so it is
// given the address for the length of the check.
func (g Gateway) CheckReachesAddress(ctx context.Context, id, address string) error {
	instance, err := g.AddAddress(ctx, id, address)
	if err != nil {
		return err
	}
	reached := g.CheckReaches(ctx, id)
	_, err = g.Client.Do(context.WithoutCancel(ctx), permsclient.Request{
		Method: http.MethodDelete, Path: "/_/discovery/modules/" + url.PathEscape(id) + "/" + instance.ID,
	})
	if err != nil {
		err = fmt.Errorf("taking the instance %s out of Okapi's discovery again: %w", instance.ID, err)
	}
	return errors.Join(reached, err)
}
