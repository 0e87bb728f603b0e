package service

import (
	"errors"
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// collision is the refusal of a module that lists names it may not have.
type collision struct {
	error
	// name is the first such name, and with is the record in its way.
	name string
	with graph.Record
}

func (c *collision) Unwrap() error { return c.error }

// IsCollision reports whether err refuses a module because of who owns its names.
func IsCollision(err error) bool { return CollidingName(err) != "" }

// CollidingName returns the first name that a refused module may not have, if that is why it was refused.
func CollidingName(err error) string {
	if c, ok := errors.AsType[*collision](err); ok {
		return c.name
	}
	return ""
}

// check refuses a definition unless all of it can be put in force.
func (in installer) check(g *graph.Graph) error {
	if err := in.checkOwnership(g); err != nil {
		return err
	}
	changes := slices.Concat(in.release(g), recordEdits(in.renames)(g), in.sweep(g))
	for _, change := range append(changes, graph.Change{New: in.module}) {
		if err := CheckLimits(change.New); err != nil {
			return fault.Invalid.New("module %s cannot be installed because of %s: %s", usertext.Quote(in.module.ID()), graph.Describe(change.New), err)
		}
	}
	return nil
}

func (in installer) checkOwnership(g *graph.Graph) error {
	var first graph.Record
	var reason string
	var names []string
	refuse := func(name string, with graph.Record, why string) {
		if names = append(names, name); first == nil {
			first, reason = with, why
		}
	}

	firstInstall := len(g.Owned(in.module.Name)) == 0
	promised := in.promisedToOthers(g)
	for _, entry := range in.entries {
		name := entry.PermissionName
		if rival := promised[name]; rival != nil && !in.mayTakeFrom(rival, firstInstall) {
			refuse(name, rival, "belongs to "+graph.Describe(rival))
		} else if with, why := in.obstacle(g, entry, firstInstall); with != nil {
			refuse(name, with, why)
		}
	}
	for _, n := range g.Owned(in.module.Name) {
		p := n.Def()
		if ownership.Mark(p) != "" && (!p.Deprecated && !in.names[p.Name] || len(in.successorsToAdd(p)) > 0) {
			refuse(p.Name, p, "would change, but is managed by "+ownership.Mark(p))
		}
	}
	if first == nil {
		return nil
	}
	if len(names) > 1 {
		reason += fmt.Sprintf("; also in the way: %s", usertext.Sample(names[1:]))
	}
	return &collision{name: names[0], with: first,
		error: fault.Invalid.New("module %s collides: permission %s %s", usertext.Quote(in.module.ID()), usertext.Quote(names[0]), reason)}
}

// obstacle returns the record that keeps the module from having an entry as it wants it, and why.
func (in installer) obstacle(g *graph.Graph, entry graph.Entry, firstInstall bool) (graph.Record, string) {
	p := g.Permission(entry.PermissionName)
	if p == nil {
		if claimants := claimantsOf(g, entry.PermissionName); len(claimants) > 0 {
			return claimants[0], "has its name or id claimed by the object " + claimants[0].Stored().ObjectName
		}
		return nil, ""
	}
	owner := g.Module(p.ModuleName)
	switch {
	case !p.FromModule():
		return p, "is a set that people made"
	case ownership.Mark(p) != "" && !sameContent(p, in.wanted(g, entry)):
		return p, "would change, but is managed by " + ownership.Mark(p)
	case p.ModuleName == in.module.Name || p.Deprecated || owner == nil || in.mayTakeFrom(owner, firstInstall):
		return nil, ""
	case ownership.Mark(owner) != "":
		return p, fmt.Sprintf("belongs to %s, which is managed by %s", graph.Describe(owner), ownership.Mark(owner))
	default:
		return p, "belongs to " + graph.Describe(owner) + "; to take it over, list that module in replaces"
	}
}

// mayTakeFrom reports whether the module may take a live name from another. An upgrade may, since names move
// between modules.
func (in installer) mayTakeFrom(owner *graph.Module, firstInstall bool) bool {
	return (!firstInstall || slices.Contains(in.module.Replaces, owner.Name)) && ownership.MayTake(in.module, owner)
}

// promisedToOthers returns the names that other unfinished installs are about to define.
func (in installer) promisedToOthers(g *graph.Graph) map[string]*graph.Module {
	promised := map[string]*graph.Module{}
	for _, marked := range g.Marked() {
		if other, ok := marked.(*graph.Module); ok && other.Name != in.module.Name {
			for name := range newInstaller(g, other).names {
				promised[name] = other
			}
		}
	}
	return promised
}

// claimantsOf returns what would rival a module's new permission of that name.
func claimantsOf(g *graph.Graph, name string) []graph.Record {
	return g.Claiming(graph.KindPermission, name, graph.DerivedID(g.Tenant(), graph.KindPermission, name))
}
