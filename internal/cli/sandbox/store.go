package sandbox

import (
	"context"
	"strconv"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// store is a service.Store that is only a graph, and so is always current. One goroutine may use it.
type store struct {
	graph           *graph.Graph
	created, writes int64
	events          []Event
}

func (s *store) View(_ tenant.ID, read func(*graph.Graph) error) error { return read(s.graph) }

func (s *store) Apply(_ context.Context, _ tenant.ID, changes ...graph.Change) ([]graph.Record, error) {
	stored := make([]graph.Record, len(changes))
	for i, change := range changes {
		s.writes++
		switch {
		case change.Old == nil:
			key, _ := change.New.Claims()
			stored[i] = graph.WithObject(change.New, s.newObject(objectname.Free(key, func(name string) bool {
				return s.graph.Record(graph.Ref{Kind: change.New.Kind(), ObjectName: name}) != nil
			})))
			s.graph.Put(stored[i])
		case s.graph.Record(graph.RefOf(change.Old)) != change.Old:
			return nil, graph.ErrStale
		case change.New == nil:
			s.graph.Delete(graph.RefOf(change.Old))
		default:
			object := *change.Old.Stored()
			object.SetCustody(change.New.Stored().Custody())
			stored[i] = graph.WithObject(change.New, object)
			s.graph.Put(stored[i])
		}
	}
	return stored, nil
}

// newObject is younger than any before it.
func (s *store) newObject(name string) graph.Object {
	s.created++
	return graph.Object{ObjectName: name, UID: "sandbox-" + strconv.FormatInt(s.created, 10), Created: s.created}
}

func (*store) Confirm(context.Context, tenant.ID, graph.Record) error { return nil }

func (*store) CatchUp(context.Context, tenant.ID, graph.Kind) error { return nil }

func (*store) Move(context.Context, tenant.ID) (tenant.Move, error) { return tenant.Move{}, nil }

func (*store) CreateTenant(context.Context, tenant.ID) error { return nil }

func (s *store) Announce(_ tenant.ID, about graph.Record, event graph.Event) {
	s.events = append(s.events, Event{graph.RefOf(about), event})
}
