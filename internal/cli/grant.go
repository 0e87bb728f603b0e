package cli

import (
	"errors"
	"fmt"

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
		Long:  "Grants through the REST API, and so under its guards. A user who has no record gets one." + aboutWords + aboutSheets,
		Example: `  folio-perms grant nico "Circulation desk"
  folio-perms grant nico --like dana
  folio-perms grant -f students.csv --dry-run`,
	}
	like := cmd.Flags().String("like", "", "also give what this colleague is granted")
	changesGrants(cmd, false, like)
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
	changesGrants(cmd, true, new(string))
	return cmd
}

func changesGrants(cmd *cobra.Command, revoke bool, like *string) {
	file := cmd.Flags().StringP("file", "f", "", "spreadsheet with the columns user and permission; - is stdin")
	dryRun := cmd.Flags().Bool("dry-run", false, "check, and show what would change")
	output := addOutputFlag(cmd, formatText, formatJSON)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		switch {
		case cmd.Flags().Changed("file"):
			return takes(0, 0)(cmd, args)
		case *like != "":
			return takes(1, -1)(cmd, args)
		default:
			return takes(2, -1)(cmd, args)
		}
	}
	onService(cmd, 1, func(t *ask.Tenant, args []string) error {
		bar := newProgressBar(cmd)
		defer bar.clear()
		planner := &grants.Planner{Tenant: t, Revoke: revoke, Progress: bar.update}
		requests, err := requestsOf(cmd, planner, args, *file, *like)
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

func requestsOf(cmd *cobra.Command, planner *grants.Planner, args []string, path, like string) (requests []grants.Request, err error) {
	if len(args) > 0 {
		if like != "" {
			requests, err = planner.Like(cmd.Context(), args[0], like)
		}
		for _, name := range args[1:] {
			requests = append(requests, grants.Request{User: args[0], Permission: name})
		}
		return requests, err
	}
	file, err := input.ReadPath(path, cmd.InOrStdin(), maxSheet)
	if err != nil {
		return nil, err
	}
	sheet, err := input.ReadSheet(file, "user", "permission")
	if err != nil {
		return nil, err
	} else if len(sheet.Rows) == 0 {
		return nil, errors.New(file.Name + " has no row below its heading")
	}
	for _, warning := range sheet.Warnings {
		warn(cmd, warning)
	}
	for _, row := range sheet.Rows {
		requests = append(requests, grants.Request{At: row.Position, User: row.Cells[0], Permission: row.Cells[1]})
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
