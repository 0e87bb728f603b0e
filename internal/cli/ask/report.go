package ask

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Narrowing says which rows a report keeps.
type Narrowing struct {
	// Permissions are names or display names. Without any, all are kept.
	Permissions     []string
	Visible, Direct bool
	// EndingBy, unless it is zero, keeps what is held only until then at the latest.
	EndingBy time.Time
}

func (n Narrowing) drops(u access.ChartUser, h access.Holding) bool {
	if last, ends := access.Last(u.Temporary, h.Through); !n.EndingBy.IsZero() && (!ends || last.Until.After(n.EndingBy)) {
		return true
	}
	return n.Visible && !h.Visible || n.Direct && !slices.Contains(h.Through, h.PermissionName)
}

// Row says that a user holds a permission.
type Row struct {
	UserID   string `json:"userId"`
	Username string `json:"username"`
	Name     string `json:"name"`
	// Active is nil if mod-users has not said.
	Active      *bool  `json:"active"`
	Permission  string `json:"permission"`
	DisplayName string `json:"displayName"`
	// Through are the user's own grants that lead to the permission. It may be one of them.
	Through []string `json:"through"`
	// From, Until and Reason are those of the last to end, if all of them are temporary.
	From   time.Time `json:"from,omitzero"`
	Until  time.Time `json:"until,omitzero"`
	Reason string    `json:"reason,omitempty"`
}

// Report is who holds what. All that can fail is done before its first row.
type Report struct {
	// Rows are made as they are taken, by userId and permission.
	Rows   iter.Seq[Row]
	Titles naming.Titles
}

// Report reads the tenant as of one moment.
func (t *Tenant) Report(ctx context.Context, n Narrowing) (Report, error) {
	wanted := namelist.Set{}
	for _, word := range n.Permissions {
		name, err := aboutPermission(ctx, t, word, func(name string) (string, error) { return name, t.Client.CheckExists(ctx, name) })
		if err != nil {
			return Report{}, err
		}
		wanted[name] = true
	}
	chart, err := t.Client.Chart(ctx)
	if err != nil {
		return Report{}, err
	}
	expand := chart.Expander()
	kept := func(u access.ChartUser) []access.Holding {
		return slices.DeleteFunc(expand(u), func(h access.Holding) bool {
			return len(wanted) > 0 && !wanted[h.PermissionName] || n.drops(u, h)
		})
	}
	users := chart.Users
	if len(wanted) > 0 || n.Visible || !n.EndingBy.IsZero() {
		users = slices.DeleteFunc(users, func(u access.ChartUser) bool { return len(kept(u)) == 0 })
	}
	slices.SortFunc(users, func(a, b access.ChartUser) int { return strings.Compare(a.UserID, b.UserID) })
	userIDs := make([]string, len(users))
	granted := namelist.Set{}
	for i, u := range users {
		userIDs[i] = u.UserID
		maps.Copy(granted, namelist.SetOf(u.Granted))
	}
	titles, err := t.Titles(ctx, slices.Collect(maps.Keys(granted)))
	if err != nil {
		return Report{}, err
	}
	if t.People.Users == nil {
		t.Say("note", "give --url, the address of Okapi, for people's names")
	}
	known, err := t.People.Lookup(ctx, userIDs...)
	return Report{Titles: titles, Rows: func(yield func(Row) bool) {
		for _, u := range users {
			person := known[u.UserID]
			for _, h := range kept(u) {
				last, _ := access.Last(u.Temporary, h.Through)
				if !yield(Row{u.UserID, person.Username, person.Name, person.Active, h.PermissionName, h.DisplayName, h.Through, last.From, last.Until, last.Reason}) {
					return
				}
			}
		}
	}}, err
}

// CSV writes the rows under a heading, with the titles of sets in the column through.
func (r Report) CSV(out io.Writer) error {
	w := csv.NewWriter(out)
	err := w.Write([]string{"userId", "username", "name", "active", "permission", "displayName", "through", "from", "until", "reason"})
	for row := range r.Rows {
		cells := []string{row.UserID, row.Username, row.Name, "", row.Permission, row.DisplayName, strings.Join(r.Titles.All(row.Through), " | "),
			permsclient.Instant(row.From), permsclient.Instant(row.Until), row.Reason}
		if row.Active != nil {
			cells[3] = strconv.FormatBool(*row.Active)
		}
		for i := range cells {
			cells[i] = usertext.Cell(cells[i])
		}
		if err = cmp.Or(err, w.Write(cells)); err != nil {
			return err
		}
	}
	w.Flush()
	return cmp.Or(err, w.Error())
}

// JSON writes a list with one row a line.
func (r Report) JSON(out io.Writer) error {
	w, separator := bufio.NewWriter(out), "\n"
	_, err := w.WriteString("[")
	for row := range r.Rows {
		encoded, encodeErr := json.Marshal(row)
		_, writeErr := w.Write(append([]byte(separator), encoded...))
		if err, separator = cmp.Or(err, encodeErr, writeErr), ",\n"; err != nil {
			return err
		}
	}
	_, endErr := w.WriteString("\n]\n")
	return cmp.Or(err, endErr, w.Flush())
}
