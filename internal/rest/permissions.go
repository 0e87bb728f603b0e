package rest

import (
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/query"
	"github.com/folioperms/folio-perms/internal/service"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func listPermissions(r *request) error {
	ownerIDs, err := r.filter("ownedBy")
	if err != nil {
		return cmp.Or(r.checkTenant(), err)
	}
	var owners []*graph.User
	return r.read(func(g *graph.Graph) error {
		for _, id := range namelist.Unique(ownerIDs) {
			owners = append(owners, g.FindUser(id))
		}
		return nil
	}, func(in *reading) error {
		// Which user an id in ownedBy means can change without any permission's record changing.
		if len(owners) > 0 {
			return searchPermissions(r, in, owners)
		}
		key := replyKey{tenant: r.tenant, search: r.Request.URL.RawQuery}
		return in.cached(key, in.snapshot.Revision().Records, func() error { return searchPermissions(r, in, nil) })
	})
}

func searchPermissions(r *request, in *reading, owners []*graph.User) (err error) {
	search := query.Permissions{IncludeDummy: r.flag("includeDummy"), OwnedBy: owners}
	if search.Search, err = r.search(); err != nil {
		return err
	}
	if search.MemberOf, err = r.filter("memberOf"); err != nil {
		return err
	}
	found, err := search.Run(in.searchBudget(), in.snapshot)
	if err != nil {
		return err
	}
	write := in.permission
	switch {
	case r.flag("expandSubs"):
		write = func(w *jsonWriter, n *graph.Node) {
			if in.goesOn() {
				in.permissionWith(w, n, in.snapshot.LookupAll(n.Def().SubPermissions), in.permission)
			}
		}
	case r.flag("expanded"):
		write = func(w *jsonWriter, n *graph.Node) {
			if in.goesOn() {
				in.permissionWith(w, n, in.snapshot.Below(n).Nodes, in.name)
			}
		}
	}
	list(in.jsonWriter, "permissions", found.Records, found.Total, write)
	return nil
}

func getPermission(r *request) error {
	var name string
	return r.read(func(g *graph.Graph) error {
		n, err := service.FindPermission(g, r.pathParam("id"))
		if err == nil {
			name = n.Name
		}
		return err
	}, func(in *reading) error {
		in.permission(in.jsonWriter, in.snapshot.Lookup(name))
		return nil
	})
}

type setBody struct {
	ID             *string    `json:"id"`
	PermissionName *string    `json:"permissionName"`
	DisplayName    *string    `json:"displayName"`
	Description    *string    `json:"description"`
	Tags           []string   `json:"tags"`
	SubPermissions []string   `json:"subPermissions"`
	Visible        okapi.Bool `json:"visible"`
	// Mutable is accepted and ignored: what is made here is always mutable.
	Mutable  okapi.Bool    `json:"mutable"`
	Metadata *metadataBody `json:"metadata"`
}

// writeSet stores the set in the body, and answers with it.
func (r *request) writeSet(status int, store func(context.Context, service.Call, service.SetInput) (*graph.Permission, error)) error {
	body := setBody{Visible: true}
	if _, err := decode(r, &body, okapi.RefuseUnknown); err != nil {
		return err
	}
	if err := body.Metadata.check(); err != nil {
		return err
	}
	return r.write(oneRecord, func(ctx context.Context, call service.Call) error {
		set, err := store(ctx, call, service.SetInput{
			ID: body.ID, Name: body.PermissionName, DisplayName: body.DisplayName, Description: body.Description,
			Tags: body.Tags, SubPermissions: body.SubPermissions, Visible: bool(body.Visible),
		})
		if err != nil {
			return err
		}
		return r.respond(status, func(w *jsonWriter) { w.uploadedSet(set) })
	})
}

func (s *Server) createSet(r *request) error {
	return r.writeSet(http.StatusCreated, s.Service.CreateSet)
}

func (s *Server) replaceSet(r *request) error {
	return r.writeSet(http.StatusOK, func(ctx context.Context, call service.Call, in service.SetInput) (*graph.Permission, error) {
		return s.Service.ReplaceSet(ctx, call, r.pathParam("id"), in)
	})
}

func (s *Server) deleteSet(r *request) error {
	return r.write(manyRecords, func(ctx context.Context, call service.Call) error {
		if err := s.Service.DeleteSet(ctx, call, r.pathParam("id")); err != nil {
			return err
		}
		return r.noContent()
	})
}

func (s *Server) purgeDeprecated(r *request) error {
	return r.write(manyRecords, func(ctx context.Context, call service.Call) error {
		purged, err := s.Service.PurgeDeprecated(ctx, call)
		if err != nil {
			return err
		}
		r.reportKept(purged.Kept)
		return r.respond(http.StatusOK, func(w *jsonWriter) {
			list(w, "permissionNames", purged.Names, len(purged.Names), (*jsonWriter).string)
		})
	})
}

// reportKept uses a header, as Kubernetes does for warnings, because the reply's schema has no room.
func (r *request) reportKept(kept []string) {
	if len(kept) > 0 {
		r.Header("Warning", "299 - "+strconv.QuoteToASCII("kept because Git still names them: "+usertext.Sample(kept)))
	}
}
