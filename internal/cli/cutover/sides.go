package cutover

import (
	"context"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/ledger"
)

// side is one of the two places where a tenant is stored.
type side interface {
	read(ctx context.Context) (*graph.Graph, error)
	// write reads the side, and makes the edits that are planned from that, in order. It also returns the outcomes before an error.
	write(ctx context.Context, plan func(*graph.Graph) []ledger.Edit) ([]outcome, error)
}

// outcome is an edit that was made, unless there is a refusal.
type outcome struct {
	ledger.Edit
	refusal string
	// lacking are names that were taken out of the edit, because the side cannot hold them.
	lacking []string
}

func (d direction) read(ctx context.Context) (from, into *graph.Graph, err error) {
	if from, err = d.from.read(ctx); err == nil {
		into, err = d.into.read(ctx)
	}
	return from, into, err
}
