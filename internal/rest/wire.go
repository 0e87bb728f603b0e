package rest

import (
	"bytes"
	"iter"
	"math"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Replies have no members beyond the ones written here: FOLIO's login binds them to closed schemas.

func (w *jsonWriter) metadata(a *graph.Audit) {
	if a == nil {
		return
	}
	w.key("metadata").open()
	w.key("createdDate").string(a.CreatedDate)
	w.nonEmpty("createdByUserId", a.CreatedByUserID)
	w.nonEmpty("createdByUsername", a.CreatedByUsername)
	w.nonEmpty("updatedDate", a.UpdatedDate)
	w.nonEmpty("updatedByUserId", a.UpdatedByUserID)
	w.nonEmpty("updatedByUsername", a.UpdatedByUsername)
	w.close()
}

func (w *jsonWriter) user(u *graph.User) {
	w.open()
	w.nonEmpty("id", u.ID)
	w.key("userId").string(u.UserID)
	w.key("permissions").strings(u.Grants())
	w.metadata(u.Audit.Get())
	w.close()
}

func (w *jsonWriter) userList(users []*graph.User, total int) {
	w.open()
	array(w.key("permissionUsers"), users, (*jsonWriter).user)
	w.key("totalRecords").int(total)
	w.key("resultInfo").open()
	w.key("totalRecords").int(total)
	w.key("facets").strings(nil)
	w.key("diagnostics").strings(nil)
	w.close()
	w.close()
}

// uploadedSet is the reply to a POST or PUT, which has only the members that a caller may send.
func (w *jsonWriter) uploadedSet(p *graph.Permission) {
	w.open()
	w.key("permissionName").string(p.Name)
	w.optional("displayName", p.DisplayName)
	w.key("id").string(p.ID)
	w.optional("description", p.Description)
	w.key("tags").strings(p.Tags)
	w.key("subPermissions").strings(p.SubPermissions)
	w.key("mutable").bool(p.Mutable)
	w.key("visible").bool(p.Visible)
	w.metadata(p.Audit)
	w.close()
}

// listDepth is how deep a record lies in a list, which is where nearly all are written.
const listDepth = 1

// maxKeptHolders keeps a rendering small. More holders than this are written from the snapshot for each reply.
const maxKeptHolders = 10_000

// render encodes a permission once, for all the replies until it changes.
func render(s *graph.Snapshot, n *graph.Node) graph.Rendering {
	r := graph.Rendering{Name: usertext.AppendJSON(nil, n.Name)}
	def := n.Def()
	w := jsonWriter{replyBuffer: replyBuffer{room: math.MaxInt}, depth: listDepth}
	w.open()
	w.key("permissionName").string(n.Name)
	if title, ok := n.DisplayName(); ok {
		w.key("displayName").string(title)
	}
	w.key("id").string(n.ID())
	w.optional("description", def.Description)
	w.key("tags").strings(def.Tags)
	r.MembersStart = len(w.key("subPermissions").buf)
	w.strings(def.SubPermissions)
	r.MembersEnd = len(w.buf)
	w.key("childOf").strings(graph.Names(n.Parents()))
	if w.key("grantedTo"); tooManyToKeep(s.GrantedTo(n)) {
		r.HoldersAt = len(w.buf)
	} else {
		w.eachString(s.GrantedTo(n))
	}
	w.key("mutable").bool(def.Editable())
	w.key("visible").bool(def.Visible)
	w.key("dummy").bool(n.Dummy())
	w.key("deprecated").bool(n.Deprecated())
	w.nonEmpty("moduleName", def.ModuleName)
	w.nonEmpty("moduleVersion", def.ModuleVersion)
	w.metadata(def.Audit)
	w.close()
	r.Record = bytes.Clone(w.buf)
	return r
}

func tooManyToKeep(holders iter.Seq[string]) bool {
	count := 0
	for range holders {
		if count++; count > maxKeptHolders {
			return true
		}
	}
	return false
}

func (in *reading) name(w *jsonWriter, n *graph.Node) {
	w.raw(in.snapshot.Rendered(n.Place(), render).Name)
}

func (in *reading) permission(w *jsonWriter, n *graph.Node) { in.permissionAt(w, n.Place()) }

func (in *reading) permissionAt(w *jsonWriter, place graph.Place) {
	r := in.snapshot.Rendered(place, render)
	if r.HoldersAt == 0 && w.depth == listDepth { // nearly all of a login's time is spent here
		w.raw(r.Record)
		return
	}
	in.permissionFrom(w, in.snapshot.At(place), r, 0)
}

// permissionWith writes a listed permission with other members in place of its own.
func (in *reading) permissionWith(w *jsonWriter, n *graph.Node, members []*graph.Node, write func(*jsonWriter, *graph.Node)) {
	r := in.snapshot.Rendered(n.Place(), render)
	w.raw(r.Record[:r.MembersStart])
	w.depth++
	array(w, members, write)
	w.depth--
	in.permissionFrom(w, n, r, r.MembersEnd)
}

// permissionFrom writes the rest of a rendering.
func (in *reading) permissionFrom(w *jsonWriter, n *graph.Node, r *graph.Rendering, start int) {
	if r.HoldersAt > 0 {
		w.rendered(r.Record[start:r.HoldersAt])
		w.eachString(in.snapshot.GrantedTo(n))
		start = r.HoldersAt
	}
	w.rendered(r.Record[start:])
}

// rendered moves text that was written at listDepth to the writer's depth. A line break never stands inside a JSON string.
func (w *jsonWriter) rendered(text []byte) {
	for w.depth != listDepth {
		line, rest, more := bytes.Cut(text, []byte("\n  "))
		if !more {
			break
		}
		w.raw(line)
		w.newline()
		text = rest
	}
	w.raw(text)
}
