package cli

import (
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/access"
	"github.com/folioperms/folio-perms/internal/cli/draw"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// question makes cmd ask a running service. Its arguments are permission names from firstName on.
func question(cmd *cobra.Command, firstName int, ask func(c *permsclient.Client, args []string) error) *cobra.Command {
	var url, id string
	var credentials credentialFlags
	cmd.Flags().StringVar(&url, "url", "http://127.0.0.1:8081", "address of the service, or of Okapi")
	cmd.Flags().StringVar(&id, "tenant", "", "the tenant (default the server's, if it has one)")
	credentials.add(cmd)
	connect := func() (*permsclient.Client, error) { return credentials.client(cmd, url, tenant.ID(id), 2*time.Second) }

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, err := connect()
		if err != nil {
			return err
		}
		return ask(c, args)
	}
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
		credentials.username = "" // a key press must neither prompt nor try a password
		c, err := connect()
		if err == nil && len(args) >= firstName {
			names, err = c.NamesStarting(cmd.Context(), typed)
		}
		if err != nil {
			return cobra.AppendActiveHelp(nil, err.Error()), cobra.ShellCompDirectiveNoFileComp
		}
		for i := range names {
			names[i] = usertext.Printable(names[i])
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
	return cmd
}

func yesOrNo(allowed bool) string {
	if allowed {
		return "yes"
	}
	return "no"
}

func warnIfUnknown(cmd *cobra.Command, check access.Check) {
	if !check.Exists {
		cmd.PrintErrf("warning: permission %s does not exist\n", usertext.Quote(check.PermissionName))
	}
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
		Long:  "Says whether a user holds each name, directly or through sets. USER is a userId or a record id. It exits with 1 unless all are held.",
		Example: `  folio-perms can-i 11111111-1111-4111-8111-111111111111 lending.loans.post
  folio-perms can-i "$USER_ID" lending.fines.get lending.fines.waive -o json`,
		Args: takes(2, -1),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	return question(cmd, 1, func(c *permsclient.Client, args []string) error {
		answer, err := c.Can(cmd.Context(), args[0], args[1:])
		if err != nil {
			return err
		}
		rows := [][]string{{"PERMISSION", "ALLOWED"}}
		for _, check := range answer.Permissions {
			warnIfUnknown(cmd, check)
			rows = append(rows, []string{usertext.Printable(check.PermissionName), yesOrNo(check.Allowed)})
		}
		return verdict(show(cmd, output, answer, func() string {
			if len(answer.Permissions) == 1 {
				return yesOrNo(answer.Allowed) + "\n"
			}
			return table(rows...)
		}), answer.Allowed)
	})
}

func newWhy() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "why USER NAME",
		Short:   "Show through which sets a user holds a permission",
		Long:    "Shows the chains from the user's own grants down to the permission, shortest first. It exits with 1 if there is none.",
		Example: "  folio-perms why 22222222-2222-4222-8222-222222222222 lending.loans.get",
		Args:    takes(2, 2),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	limit := cmd.Flags().Int("limit", 10, "most chains to show, up to 100")
	return question(cmd, 1, func(c *permsclient.Client, args []string) error {
		answer, err := c.Why(cmd.Context(), args[0], args[1], *limit)
		if err != nil {
			return err
		}
		if warnIfUnknown(cmd, answer.Check); answer.Truncated {
			cmd.PrintErrln("warning: there are more chains than this; raise --limit")
		}
		return verdict(show(cmd, output, answer, func() (lines string) {
			for _, chain := range answer.Chains {
				lines += joinPrintable(chain, " → ") + "\n"
			}
			if !answer.Allowed {
				return "no: user " + answer.UserID + " does not hold " + usertext.Printable(answer.PermissionName) + "\n"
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
	return question(cmd, 0, func(c *permsclient.Client, args []string) error {
		answer, err := c.WhoCan(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return show(cmd, output, answer, func() string {
			if len(answer.Holders) == 0 {
				cmd.PrintErrf("Nobody holds %s.\n", usertext.Quote(args[0]))
				return ""
			}
			rows := [][]string{{"USER ID", "RECORD ID", "THROUGH"}}
			for _, holder := range answer.Holders {
				rows = append(rows, []string{holder.UserID, holder.ID, joinPrintable(holder.Through, ", ")})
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
	return question(cmd, 0, func(c *permsclient.Client, args []string) error {
		tree, err := c.Tree(cmd.Context(), args[0], *up)
		if err != nil {
			return err
		}
		drawings := map[string]func(access.Tree) string{formatText: draw.Text, formatDOT: draw.DOT, formatMermaid: draw.Mermaid}
		return show(cmd, output, tree, func() string { return drawings[output.format](tree) })
	})
}
