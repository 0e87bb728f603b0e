package service

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/fault"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/ownership"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// SetInput is a set as a caller sends it.
type SetInput struct {
	ID, Name                 *string
	DisplayName, Description *string
	Tags, SubPermissions     []string
	Visible                  bool
}

func (in SetInput) copyTo(p *graph.Permission) {
	p.DisplayName, p.Description, p.Tags, p.SubPermissions, p.Visible = in.DisplayName, in.Description, in.Tags, in.SubPermissions, in.Visible
}

// FindPermission returns the permission or dummy with an id, or a NotFound error.
func FindPermission(g *graph.Graph, id string) (*graph.Node, error) {
	if n := g.LookupID(strings.ToLower(id)); n != nil {
		return n, nil
	}
	return nil, fault.NotFound.New("no permission has id %s", usertext.Quote(id))
}

// CreateSet stores a new mutable set. Without a name, its id is its name.
func (s *Service) CreateSet(ctx context.Context, call Call, in SetInput) (*graph.Permission, error) {
	id, err := idOrNew(in.ID)
	if err != nil {
		return nil, err
	}
	set := &graph.Permission{ID: id, Name: *cmp.Or(in.Name, &id), Mutable: true, Audit: call.audit(nil)}
	in.copyTo(set)
	if err := CheckLimits(set); err != nil {
		return nil, err
	}
	members := namelist.Without(set.SubPermissions, []string{set.Name})
	_, err = s.edit(ctx, call, edit{action: actionCreateSet, decide: func(g *graph.Graph, _ graph.Record) (graph.Record, error) {
		if g.Lookup(set.Name) != nil || len(g.Claiming(graph.KindPermission, set.Name, "")) > 0 {
			return nil, fault.Field("permissionName", set.Name, "a permission named %s already exists", usertext.Quote(set.Name))
		}
		handedOut := members
		if g.Listed(set.Name) { // those who list the missing name will hold it from now on
			handedOut = append(slices.Clip(members), set.Name)
		}
		return set, cmp.Or(
			checkIDFree(g, graph.KindPermission, id),
			checkDefined(g, "subPermissions", members),
			call.checkAssign(g, handedOut),
		)
	}})
	return set, err
}

// ReplaceSet replaces a mutable set.
func (s *Service) ReplaceSet(ctx context.Context, call Call, id string, in SetInput) (*graph.Permission, error) {
	if in.ID == nil || !strings.EqualFold(*in.ID, id) {
		return nil, fault.Invalid.New("the body's id must be the id in the path, %s", usertext.Quote(id))
	}
	result, err := s.edit(ctx, call, edit{
		action: actionEditSet,
		find:   func(g *graph.Graph) (graph.Record, error) { return findEditable(g, id) },
		decide: func(g *graph.Graph, record graph.Record) (graph.Record, error) {
			old := record.(*graph.Permission)
			if in.Name == nil || *in.Name != old.Name {
				return nil, fault.Invalid.New("permissionName must be %s: a name never changes", usertext.Quote(old.Name))
			}
			next := *old
			if in.copyTo(&next); ownership.Mark(old) != "" && sameMeaning(old, &next) {
				return old, nil
			}
			next.Audit = call.audit(old.Audit)
			added := namelist.Without(next.SubPermissions, old.SubPermissions)
			return &next, cmp.Or(CheckLimits(&next), checkDefined(g, "subPermissions", added), call.checkAssign(g, added))
		},
	})
	set, _ := result.(*graph.Permission)
	return set, err
}

// DeleteSet removes a mutable set, and takes its name out of every user and set.
func (s *Service) DeleteSet(ctx context.Context, call Call, id string) error {
	lister := func(g *graph.Graph) graph.Record {
		if n := g.LookupID(strings.ToLower(id)); n != nil {
			if lister := ownership.Lister(g, n); lister != nil {
				return ownership.Keeper(g, lister)
			}
		}
		return nil
	}
	if err := retry(ctx, func() error { return s.settleOwner(ctx, call.Tenant, lister) }); err != nil {
		return err
	}
	return s.remove(ctx, call, graph.ScopeSelf, func(g *graph.Graph) (*graph.Permission, trailLine, error) {
		set, err := findEditable(g, id)
		if err != nil {
			return nil, trailLine{}, err
		}
		if err := ownership.CheckChangeable(set); err != nil {
			return nil, trailLine{}, err
		}
		if lister := ownership.Lister(g, g.Lookup(set.Name)); lister != nil {
			return nil, trailLine{}, fault.Invalid.New("%s is listed by %s, which is managed by %s: take it out there first",
				graph.Describe(set), graph.Describe(lister), cmp.Or(ownership.Of(g, lister), "Git"))
		}
		return set, trailLine{action: actionDeleteSet, subject: set.Name, removed: []string{set.Name}}, nil
	})
}

func findEditable(g *graph.Graph, id string) (*graph.Permission, error) {
	n, err := FindPermission(g, id)
	switch {
	case err != nil:
		return nil, err
	case n.Def().Editable():
		return n.Def(), nil
	case n.Dummy():
		return nil, fault.Invalid.New("permission %s is a dummy, and immutable", usertext.Quote(n.Name))
	case ownership.Of(g, n.Def()) != "":
		return nil, fault.Invalid.New("permission %s is immutable and managed by %s: change it there", usertext.Quote(n.Name), ownership.Of(g, n.Def()))
	default:
		return nil, fault.Invalid.New("permission %s is immutable", usertext.Quote(n.Name))
	}
}

// sameContent reports whether two versions of a permission say the same, whoever last touched them.
func sameContent(a, b *graph.Permission) bool {
	return sameText(a.DisplayName, b.DisplayName) && sameText(a.Description, b.Description) &&
		slices.Equal(a.Tags, b.Tags) && slices.Equal(a.SubPermissions, b.SubPermissions) &&
		a.Visible == b.Visible && a.Mutable == b.Mutable && a.Deprecated == b.Deprecated &&
		a.Adoptable == b.Adoptable && a.ModuleName == b.ModuleName
}

// sameMeaning is sameContent whatever the order of the lists.
func sameMeaning(a, b *graph.Permission) bool {
	reordered := *b
	reordered.Tags, reordered.SubPermissions = a.Tags, a.SubPermissions
	return namelist.Same(a.Tags, b.Tags) && namelist.Same(a.SubPermissions, b.SubPermissions) && sameContent(a, &reordered)
}

func sameText(a, b *string) bool {
	return a == b || a != nil && b != nil && *a == *b
}
