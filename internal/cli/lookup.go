package cli

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/fatih/color"
	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func newSearch() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "search WORDS...",
		Short:   "Find permissions by name, display name and description",
		Long:    "Lists the permissions that have all the words, whatever their case and accents, the closest first. It exits with 1 if there is none.",
		Example: "  folio-perms search waive fines",
		Args:    takes(1, -1),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	return question(cmd, math.MaxInt, func(t *ask.Tenant, args []string) error {
		words := strings.Join(args, " ")
		catalogue, err := t.Client.Catalogue(cmd.Context())
		if err != nil {
			return err
		}
		found := catalogue.Search(words)
		if len(found) == 0 {
			cmd.PrintErrf("No permission has %s%s\n", usertext.Quote(words), cmp.Or(naming.DidYouMean(catalogue.Suggest(words)), "."))
		}
		return verdict(show(cmd, output, struct {
			Permissions []naming.Permission `json:"permissions"`
		}{found}, func() string {
			if len(found) == 0 {
				return ""
			}
			rows := [][]string{{"PERMISSION", "DISPLAY NAME", "MODULE", "DESCRIPTION"}}
			for _, p := range found {
				description := usertext.Cut(strings.Join(strings.Fields(p.Description), " "), 80)
				if p.Dummy {
					description = "(dummy)"
				}
				rows = append(rows, []string{usertext.Printable(p.PermissionName), usertext.Printable(p.DisplayName), usertext.Printable(p.ModuleName), usertext.Printable(description)})
			}
			return table(rows...)
		}), len(found) > 0)
	})
}

func newCompare() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Show what one user or set has that the other lacks",
		Long:  "Compares all that two users or sets hold, at any depth. Put user: or set: before a word that could be either.",
		Example: `  folio-perms compare dana remy
  folio-perms compare dana "Head of circulation"`,
		Args: takes(2, 2),
	}
	output := addOutputFlag(cmd, formatText, formatJSON)
	return question(cmd, 0, func(t *ask.Tenant, args []string) error {
		c, err := t.Compare(cmd.Context(), args[0], args[1])
		if err != nil {
			return err
		}
		return show(cmd, output, c, func() string {
			var out strings.Builder
			for _, side := range []ask.Side{c.A, c.B} {
				if len(side.Only) > 0 {
					out.WriteString(paint(cmd.OutOrStdout(), color.Bold, "Only "+usertext.Printable(c.Label(side))+":") + "\n")
				}
				for _, name := range side.Direct {
					fmt.Fprintf(&out, "  %s (directly)\n", usertext.Printable(c.Titles.Of(name)))
				}
				for _, name := range namelist.Without(side.Only, side.Direct) {
					fmt.Fprintf(&out, "  %s\n", usertext.Printable(c.Titles.Of(name)))
				}
			}
			if out.Len() == 0 {
				return fmt.Sprintf("Both have the same %s.\n", usertext.Count(c.Shared, "permission"))
			}
			return fmt.Sprintf("%sBoth have %s.\n", &out, usertext.Count(c.Shared, "other permission"))
		})
	})
}

func newReport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Write who holds what, for a spreadsheet",
		Long:  "Writes a row for each permission that each user holds, through nested sets too, as of one moment. If it cannot, it writes nothing.",
		Example: `  folio-perms report > access.csv
  folio-perms report --permission lending.fines.waive --from march.yaml -o json`,
		Args: takes(0, 0),
	}
	var narrowing ask.Narrowing
	output := addOutputFlag(cmd, formatCSV, formatJSON)
	cmd.Flags().StringArrayVar(&narrowing.Permissions, "permission", nil, "only this permission, by name or display name; repeat it for more")
	cmd.Flags().BoolVar(&narrowing.Visible, "visible", false, "only the permissions that FOLIO's screens offer")
	cmd.Flags().BoolVar(&narrowing.Direct, "direct", false, "only what is granted without a set between")
	within := cmd.Flags().String("ending-within", "", "only what temporary grants take away within this time, such as 14d")
	return question(cmd, math.MaxInt, func(t *ask.Tenant, _ []string) (err error) {
		if cmd.Flags().Changed("ending-within") {
			if narrowing.EndingBy, err = input.After(cmp.Or(t.Client.At, time.Now()), *within, time.Local); err != nil {
				return fmt.Errorf("--ending-within: %w", err)
			}
		}
		report, err := t.Report(cmd.Context(), narrowing)
		if err != nil {
			return err
		} else if output.format == formatJSON {
			return report.JSON(cmd.OutOrStdout())
		}
		return report.CSV(cmd.OutOrStdout())
	})
}
