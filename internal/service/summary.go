package service

import (
	"fmt"
	"slices"

	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// installSummary is what an install has to tell the trail and the cluster's users.
type installSummary struct {
	lines  []trailLine
	events []graph.Event
}

func (in installer) summarise(g *graph.Graph) installSummary {
	names := func(changes []graph.Change) (names []string) {
		for _, change := range changes {
			names = append(names, change.New.(*graph.Permission).Name)
		}
		return names
	}
	edited := slices.DeleteFunc(in.update(g), func(c graph.Change) bool { return slices.Equal(graph.Listed(c.Old), graph.Listed(c.New)) })
	line := trailLine{action: actionInstall, subject: in.module.ID(), added: names(in.create(g)), removed: namelist.Without(names(in.deprecate(g)), names(in.handBack(g))), edited: names(edited)}

	var summary installSummary
	if len(line.added)+len(line.removed)+len(line.edited) > 0 {
		summary.lines = append(summary.lines, line)
	}
	if len(in.renames) > 0 {
		var from, to []string
		for _, rename := range in.renames {
			from, to = append(from, rename.Name), append(to, rename.Add)
		}
		from, to = namelist.Unique(from), namelist.Unique(to)
		summary.lines = append(summary.lines, trailLine{action: actionRename, subject: in.module.ID(), added: to, removed: from})
		summary.events = append(summary.events, graph.Event{Reason: "Renamed",
			Message: fmt.Sprintf("Holders of %s gain %s", usertext.Sample(from), usertext.Sample(to))})
	}
	if len(line.removed) > 0 {
		summary.events = append(summary.events, deprecationEvent(line.removed))
	}
	return summary
}
