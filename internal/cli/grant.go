package cli

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fatih/color"
	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/grants"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const maxSheet = 16 * input.MiB

const aboutSheets = `
With -f it takes a spreadsheet, saved as CSV or TSV, with the columns user and permission. All rows are checked before
the first change, and what is so already is left alone, so the command can be run again.`

func newGrant() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "grant USER NAME...",
		Short: "Give a user permissions",
		Long:  "Grants through the REST API, and so under its guards. A user who has no record gets one." + aboutWords + aboutSheets + "\nThe columns from, until and reason make a row temporary. A bare date covers that whole day, in this machine's time zone or $TZ.",
		Example: `  folio-perms grant nico "Circulation desk"
  folio-perms grant nico --like dana
  folio-perms grant student01 reference-desk --starting 2027-01-11 --until 2027-05-14 --reason "Spring term"
  folio-perms grant -f students.csv --dry-run`,
	}
	var extras grantFlags
	cmd.Flags().StringVar(&extras.like, "like", "", "also give what this colleague is granted, with its dates")
	cmd.Flags().StringVar(&extras.From, "starting", "", "date or time at which the grant starts (default at once)")
	cmd.Flags().StringVar(&extras.Until, "until", "", "last day of the grant, or the time at which it ends (default never)")
	cmd.Flags().StringVar(&extras.For, "for", "", "length of the grant, such as 30d, 2w or 8h")
	cmd.Flags().StringVar(&extras.Reason, "reason", "", "why a temporary grant is made")
	changesGrants(cmd, false, &extras)
	cmd.MarkFlagsMutuallyExclusive("until", "for")
	cmd.MarkFlagsMutuallyExclusive("like", "file")
	return cmd
}

func newRevoke() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "revoke USER NAME...",
		Short: "Take permissions from a user",
		Long:  "Revokes through the REST API, and says if the user still holds a name through a set." + aboutWords + aboutSheets,
		Example: `  folio-perms revoke nico "Circulation desk"
  folio-perms revoke -f students.csv`,
	}
	changesGrants(cmd, true, &grantFlags{})
	return cmd
}

// grantFlags are those that grant has beyond revoke's.
type grantFlags struct {
	like string
	grants.Words
}

func changesGrants(cmd *cobra.Command, revoke bool, extras *grantFlags) {
	file := cmd.Flags().StringP("file", "f", "", "spreadsheet with the columns user and permission; - is stdin")
	dryRun := cmd.Flags().Bool("dry-run", false, "check, and show what would change")
	output := addOutputFlag(cmd, formatText, formatJSON)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		// A script's empty variable must not make a grant permanent.
		for _, name := range []string{"starting", "until", "for", "like"} {
			if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && strings.TrimSpace(flag.Value.String()) == "" {
				return fmt.Errorf("--%s is empty", name)
			}
		}
		switch {
		case cmd.Flags().Changed("file"):
			return takes(0, 0)(cmd, args)
		case extras.like != "":
			return takes(1, -1)(cmd, args)
		default:
			return takes(2, -1)(cmd, args)
		}
	}
	onService(cmd, 1, func(t *ask.Tenant, args []string) error {
		bar := newProgressBar(cmd)
		defer bar.clear()
		planner := &grants.Planner{Tenant: t, Revoke: revoke, Progress: bar.update}
		requests, err := requestsOf(cmd, planner, args, *file, *extras)
		if err != nil {
			return err
		}
		plan, err := planner.Plan(cmd.Context(), requests)
		if err != nil {
			return err
		}
		if plan.DryRun = *dryRun; !plan.DryRun {
			var done int
			done, err = planner.Apply(cmd.Context(), plan)
			plan.Changes = plan.Changes[:done]
		}
		bar.clear()
		return errors.Join(show(cmd, output, plan, func() string { return describePlan(cmd, plan, revoke) }), err)
	})
}

func requestsOf(cmd *cobra.Command, planner *grants.Planner, args []string, path string, extras grantFlags) (requests []grants.Request, _ error) {
	now := time.Now()
	if len(args) == 0 {
		return requestsIn(cmd, path, planner.Revoke, extras.Words, now)
	}
	term, err := extras.Term(now, time.Local)
	if err == nil && extras.like != "" {
		requests, err = planner.Like(cmd.Context(), args[0], extras.like, term)
	}
	for _, name := range args[1:] {
		requests = append(requests, grants.Request{User: args[0], Permission: name, Term: term})
	}
	return requests, err
}

// dateHeadings are what people may call the columns from and until. Passing one over would make the grants longer.
var dateHeadings = regexp.MustCompile(`^(to|till|through|for|since)$|\b(from|start(s|ing)?|begin\w*|until+|end|ends|expir\w+)\b`)

func requestsIn(cmd *cobra.Command, path string, revoke bool, defaults grants.Words, now time.Time) (requests []grants.Request, _ error) {
	file, err := input.ReadPath(path, cmd.InOrStdin(), maxSheet)
	if err != nil {
		return nil, err
	}
	sheet, err := input.ReadSheet(file, []string{"user", "permission"}, []string{"from", "until", "reason"})
	switch at := slices.IndexFunc(sheet.Others, dateHeadings.MatchString); {
	case err != nil:
		return nil, err
	case len(sheet.Rows) == 0:
		return nil, errors.New(file.Name + " has no row below its heading")
	case at >= 0 && !revoke:
		return nil, fmt.Errorf("%s: the column %s looks like a start or an end: name it from or until, or take it out", file.Name, usertext.Quote(sheet.Others[at]))
	}
	for _, warning := range sheet.Warnings {
		warn(cmd, warning)
	}
	for _, row := range sheet.Rows {
		request := grants.Request{At: row.Position, User: row.Cells[0], Permission: row.Cells[1]}
		if !revoke {
			request.Term, request.Fault = grants.Words{From: row.Cells[2], Until: row.Cells[3], Reason: row.Cells[4]}.Or(defaults).Term(now, time.Local)
		}
		requests = append(requests, request)
	}
	return requests, nil
}

func describePlan(cmd *cobra.Command, plan grants.Plan, revoke bool) string {
	rows, changed := [][]string{{"USER", "PERMISSION", "RESULT"}}, 0
	for _, change := range plan.Changes {
		result, colour := string(change.Result), color.FgGreen
		switch {
		case change.Result == grants.Unchanged && revoke:
			result, colour = "not granted directly", color.Faint
		case change.Result == grants.Unchanged:
			result, colour = "granted already", color.Faint
		case plan.DryRun:
			result = "would be " + result
			fallthrough
		default:
			changed++
		}
		if span := change.Span(); span != "" {
			result += " " + span
		}
		for _, old := range change.Replaces {
			result += "; was " + old.Span()
		}
		switch {
		case len(change.StillThrough) > 0:
			result, colour = result+"; still held through "+joinPrintable(plan.Titles.All(change.StillThrough), ", "), color.FgYellow
		case change.CreatesRecord:
			result += ", in a new record"
		case change.HeldBefore:
			result += "; a set gives it already"
		}
		rows = append(rows, []string{usertext.Printable(plan.People.Label(change.UserID)), usertext.Printable(plan.Titles.Of(change.Permission)), paint(cmd.OutOrStdout(), colour, result)})
	}
	if plan.DryRun {
		return fmt.Sprintf("%sThis was a dry run: %s would be made.\n", table(rows...), usertext.Count(changed, "change"))
	}
	return fmt.Sprintf("%sMade %s.\n", table(rows...), usertext.Count(changed, "change"))
}
