package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/draw"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const aboutWords = "\nUSER is a username, a barcode, a userId, a record id or the name that kubectl shows. NAME is a permission's name or display name."

func yesOrNo(cmd *cobra.Command, allowed bool) string {
	if allowed {
		return paint(cmd.OutOrStdout(), color.FgGreen, "yes")
	}
	return paint(cmd.OutOrStdout(), color.FgRed, "no")
}

func joinPrintable(names []string, separator string) string {
	printable := make([]string, len(names))
	for i, name := range names {
		printable[i] = usertext.Printable(name)
	}
	return strings.Join(printable, separator)
}

func newCanI() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "can-i USER NAME...",
		Short: "Say whether a user holds permissions",
		Long:  "Says whether a user holds each name, directly or through sets. It exits with 1 unless all are held." + aboutWords,
		Example: `  folio-perms can-i dana lending.loans.post
  folio-perms can-i "$USER_ID" lending.fines.get lending.fines.waive -o json`,
		Args: takes(2, -1),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	return question(cmd, 1, func(t *ask.Tenant, args []string) error {
		answer, err := t.Can(cmd.Context(), args[0], args[1:])
		if err != nil {
			return err
		}
		rows := [][]string{{"PERMISSION", "ALLOWED"}}
		for _, check := range answer.Permissions {
			rows = append(rows, []string{usertext.Printable(answer.Titles.Of(check.PermissionName)), yesOrNo(cmd, check.Allowed)})
		}
		return verdict(show(cmd, output, answer, func() string {
			if len(answer.Permissions) == 1 {
				return yesOrNo(cmd, answer.Allowed) + "\n"
			}
			return table(rows...)
		}), answer.Allowed)
	})
}

func newWhy() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "why USER NAME",
		Short:   "Show through which sets a user holds a permission",
		Long:    "Shows the chains from the user's own grants down to the permission, shortest first. It exits with 1 if there is none." + aboutWords,
		Example: "  folio-perms why hollis lending.loans.get",
		Args:    takes(2, 2),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	limit := cmd.Flags().Int("limit", 10, "most chains to show, up to 100")
	return question(cmd, 1, func(t *ask.Tenant, args []string) error {
		answer, err := t.Why(cmd.Context(), args[0], args[1], *limit)
		if err != nil {
			return err
		}
		if answer.Truncated {
			warn(cmd, "there are more chains than this; raise --limit")
		}
		return verdict(show(cmd, output, answer, func() (lines string) {
			for _, chain := range answer.Chains {
				lines += joinPrintable(answer.Titles.All(chain), " → ")
				if grant, ends := access.Last(answer.Temporary, chain[:1]); ends {
					lines += " (" + strings.TrimSuffix(grant.Span()+": "+usertext.Printable(grant.Reason), ": ") + ")"
				}
				lines += "\n"
			}
			if !answer.Allowed {
				return fmt.Sprintf("%s: user %s does not hold %s\n", yesOrNo(cmd, false),
					usertext.Printable(answer.People.Label(answer.UserID)), usertext.Printable(answer.Titles.Of(answer.PermissionName)))
			}
			return lines
		}), answer.Allowed)
	})
}

func newWhoCan() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "who-can NAME",
		Short: "List everyone who holds a permission",
		Long:  "Lists all holders, with those of their own grants that lead to the permission.",
		Example: `  folio-perms who-can lending.fines.waive
  folio-perms who-can perms.all --url https://okapi.example.org --tenant diku --token-file token -o json`,
		Args: takes(1, 1),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	return question(cmd, 0, func(t *ask.Tenant, args []string) error {
		answer, err := t.WhoCan(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return show(cmd, output, answer, func() string {
			if answer.TotalRecords == 0 {
				cmd.PrintErrf("Nobody holds %s.\n", usertext.Quote(answer.Titles.Of(answer.PermissionName)))
				return ""
			}
			rows := [][]string{{"USER ID", "RECORD ID", "THROUGH"}}
			if slices.ContainsFunc(answer.Holders.Holders, func(h access.Holder) bool { return len(h.Temporary) > 0 }) {
				rows[0] = append(rows[0], "USERNAME", "NAME", "FROM", "UNTIL")
			} else if len(answer.People) > 0 {
				rows[0] = append(rows[0], "USERNAME", "NAME")
			}
			for _, holder := range answer.Holders.Holders {
				person := answer.People[holder.UserID]
				row := []string{holder.UserID, holder.ID, joinPrintable(answer.Titles.All(holder.Through), ", "), usertext.Printable(person.Username), usertext.Printable(person.Name)}
				last, _ := access.Last(holder.Temporary, holder.Through)
				rows = append(rows, append(row, permsclient.Instant(last.From), permsclient.Instant(last.Until))[:len(rows[0])])
			}
			return table(rows...)
		})
	})
}

func newTree() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tree NAME",
		Short: "Draw what a set contains, or what contains a permission",
		Example: `  folio-perms tree circulation-lead
  folio-perms tree lending.loans.get --up
  folio-perms tree circulation-lead -o dot | dot -Tsvg > roles.svg`,
		Args: takes(1, 1),
	}
	output := addOutputFlag(cmd, formatText, formatJSON, formatDOT, formatMermaid)
	up := cmd.Flags().Bool("up", false, "show the sets that contain the permission")
	return question(cmd, 0, func(t *ask.Tenant, args []string) error {
		tree, err := t.Tree(cmd.Context(), args[0], *up)
		if err != nil {
			return err
		}
		drawings := map[string]func(access.Tree, naming.Titles) string{formatText: draw.Text, formatDOT: draw.DOT, formatMermaid: draw.Mermaid}
		return show(cmd, output, tree, func() string { return drawings[output.format](tree.Tree, tree.Titles) })
	})
}
