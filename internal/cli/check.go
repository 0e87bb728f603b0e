package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/namelist"
	"github.com/folioperms/folio-perms/internal/naming"
	"github.com/folioperms/folio-perms/internal/policy"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// checkResult is what check prints.
type checkResult struct {
	Rules      int                `json:"rules"`
	Violations []policy.Violation `json:"violations"`
	ask.Names
}

func newCheck() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Judge a tenant by its rules",
		Long:  "Lists each violation of the tenant's PermissionRules with its chains, those that temporary grants will bring too. It exits with 1 if there is one.",
		Example: `  folio-perms check --tenant diku
  folio-perms check --from diku.yaml --at 2027-07-01`,
		Args: takes(0, 0), ValidArgsFunction: cobra.NoFileCompletions,
	}
	var cluster clusterFlags
	var directory serviceFlags
	cluster.add(cmd.Flags())
	directory.addForPeople(cmd)
	from := cmd.Flags().String("from", "", `judge this "export --all" instead of a cluster; - is stdin`)
	at := cmd.Flags().String("at", "", "judge from this date or time on (default now)")
	output := addOutputFlag(cmd, formatText, formatJSON)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		moment := time.Now()
		if cmd.Flags().Changed("at") {
			if moment, err = input.Start(*at, time.Local); err != nil {
				return fmt.Errorf("--at: %w", err)
			}
		}
		g, err := judged(cmd, &cluster, *from)
		if err != nil {
			return err
		}
		known, err := directory.directory(cmd, cluster.id)
		if err != nil {
			return err
		}
		result := checkResult{Rules: len(g.Rules()), Violations: append([]policy.Violation{}, policy.New(g.Snapshot(), moment, nil).All()...)}
		var names, userIDs []string
		for _, v := range result.Violations {
			names, userIDs = append(names, v.Mentions()...), append(userIDs, v.UserID)
		}
		result.Titles, result.People = naming.Of(g.Nodes()).Titles(names), known.Shown(cmd.Context(), namelist.Without(userIDs, []string{""})...)
		err = show(cmd, output, result, result.String)
		cmd.PrintErrf("%s: %s.\n", usertext.Count(result.Rules, "rule"), usertext.Count(len(result.Violations), "violation"))
		return verdict(err, len(result.Violations) == 0)
	}
	return cmd
}

func judged(cmd *cobra.Command, cluster *clusterFlags, from string) (*graph.Graph, error) {
	if cmd.Flags().Changed("from") {
		backup, err := readBackup(cmd, "from", from, cluster.tenantFlags)
		if err != nil {
			return nil, err
		}
		return backup.Graph, nil
	}
	snapshot, err := cluster.load(cmd)
	if err == nil && snapshot.RulesErr != nil {
		err = snapshot.RulesErr
	}
	if err != nil {
		return nil, err
	}
	return snapshot.Graph, nil
}

func (r checkResult) String() string {
	var out strings.Builder
	name := func(name string) string { return usertext.Printable(r.Titles.Of(name)) }
	user := func(userID string) string { return usertext.Printable(r.People.Label(userID)) }
	for i, v := range r.Violations {
		if i == 0 || v.Rule != r.Violations[i-1].Rule {
			out.WriteString(v.Title(usertext.Printable) + ":\n")
		}
		out.WriteString("  " + v.Explain(name, user) + "\n")
	}
	return out.String()
}
