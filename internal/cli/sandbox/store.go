package sandbox

import (
	"context"
	"math"
	"strconv"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/objectname"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// store is a service.Store that is only a graph, and so is always current. One goroutine may use it.
type store struct {
	graph   *graph.Graph
	created int64
}

func (s *store) View(_ tenant.ID, read func(*graph.Graph) error) error { return read(s.graph) }

func (s *store) Apply(_ context.Context, _ tenant.ID, changes ...graph.Change) ([]graph.Record, error) {
	stored := make([]graph.Record, len(changes))
	for i, change := range changes {
		switch {
		case change.Old == nil:
			key, _ := change.New.Claims()
			stored[i] = s.create(change.New, objectname.Free(key, func(name string) bool {
				return s.graph.Record(graph.Ref{Kind: change.New.Kind(), ObjectName: name}) != nil
			}))
		case s.graph.Record(graph.RefOf(change.Old)) != change.Old:
			return nil, graph.ErrStale
		case change.New == nil:
			s.graph.Delete(graph.RefOf(change.Old))
		default:
			stored[i] = graph.WithObject(change.New, *change.Old.Stored())
			s.graph.Put(stored[i])
		}
	}
	return stored, nil
}

// create stores a record as younger than any before it.
func (s *store) create(record graph.Record, objectName string) graph.Record {
	s.created++
	record = graph.WithObject(record, graph.Object{
		ObjectName: objectName, UID: strconv.FormatInt(s.created, 10), Created: math.MaxInt64/2 + s.created, DeclaredBy: record.Stored().DeclaredBy,
	})
	s.graph.Put(record)
	return record
}

func (*store) Confirm(context.Context, tenant.ID, graph.Record) error { return nil }

func (*store) CatchUp(context.Context, tenant.ID, graph.Kind) error { return nil }

func (*store) CreateTenant(context.Context, tenant.ID) error { return nil }

func (*store) Announce(tenant.ID, graph.Record, graph.Event) {}
