package export

import (
	"slices"
	"strings"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// MaxUserList is room for 400,000 userIds.
const MaxUserList = 16 * input.MiB

// UserList is a set of userIds, in lower case.
type UserList namelist.Set

// ReadUserList reads one userId a line. It allows blank lines, # comments, and the quotes that jq leaves without -r.
func ReadUserList(file input.File) (UserList, error) {
	text, err := input.Text(file.Name, file.Content)
	if err != nil {
		return nil, err
	}
	list, at := UserList{}, input.Position{File: file.Name}
	for line := range strings.Lines(string(text)) {
		at.Line++
		id, _, _ := strings.Cut(line, "#")
		if id = strings.Trim(strings.TrimSpace(id), `"`); usertext.IsUUID(id) {
			list[strings.ToLower(id)] = true
		} else if id != "" {
			return nil, at.Errorf("%s is not a userId: give one UUID a line", usertext.Quote(id))
		}
	}
	// In a pipe, this is all that shows of a query that failed.
	if len(list) == 0 {
		return nil, input.Position{File: file.Name}.Errorf("there is no userId to skip: check the query, or leave out --skip-users")
	}
	return list, nil
}

// Skip leaves the listed users out of an export of g. It also returns the userIds that g has no user for.
func (l UserList) Skip(documents []manifest.Document, g *graph.Graph) (kept []manifest.Document, unknown []string) {
	objectNames, known := namelist.Set{}, namelist.Set{}
	for _, record := range g.Records(graph.KindUser) {
		if userID, _ := record.Claims(); l[strings.ToLower(userID)] {
			objectNames[record.Stored().ObjectName], known[strings.ToLower(userID)] = true, true
		}
	}
	for userID := range l {
		if !known[userID] {
			unknown = append(unknown, userID)
		}
	}
	slices.Sort(unknown)
	return slices.DeleteFunc(documents, func(d manifest.Document) bool {
		return graph.Kind(d.Kind) == graph.KindUser && objectNames[d.Metadata.Name]
	}), unknown
}
