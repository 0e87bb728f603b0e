package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/folioperms/folio-perms/internal/cli/migrate"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

func newImport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import --from URL",
		Short: "Copy a tenant from a running mod-permissions",
		Long: `Copies a tenant's permissions and users into the cluster, and then compares each user's effective permissions on both
sides. It exits with 1 if they differ. It only reads from the source, and can be interrupted and run again.`,
		Example: `  folio-perms import --from http://mod-permissions:8081 --tenant diku --dry-run
  folio-perms import --from https://okapi.example.org --tenant diku --username diku_admin --prune`,
		Args: takes(0, 0), ValidArgsFunction: cobra.NoFileCompletions,
	}
	var run migrate.Import
	var into clusterFlags
	var credentials credentialFlags
	flags := cmd.Flags()
	into.add(flags)
	addPackFlag(flags, &into.pack)
	credentials.add(cmd)
	from := flags.String("from", "", "address of mod-permissions, or of Okapi")
	fromTenant := flags.String("from-tenant", "", "the tenant in the source (default --tenant)")
	verbose := flags.BoolP("verbose", "v", false, "list every record that keeps its id, or shares a note with many others")
	addImportFlags(flags, &run)
	flags.BoolVar(&run.DryRun, "dry-run", false, "read, plan and compare, but write nothing")
	flags.BoolVar(&run.Prune, "prune", false, "delete the records that the source lacks, unless Git manages or reaches them")
	output := addOutputFlag(cmd, formatText, formatJSON)

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if *from == "" {
			return errors.New("--from is required: the address of mod-permissions, or of Okapi")
		}
		if err := checkImportFlags(&run); err != nil {
			return err
		}
		if run.Source, err = credentials.client(cmd, *from, cmp.Or(tenant.ID(*fromTenant), into.id), run.Patience); err != nil {
			return err
		}
		if run.Target, err = into.open(cmd); err != nil {
			return err
		}
		bar := newProgressBar(cmd)
		run.Progress = bar.update
		run.InUse = func() {
			bar.clear()
			warn(cmd, fmt.Sprintf("tenant %s has been served from this cluster; unless it has gone back, an import brings back the old state", into.id))
		}
		report, err := run.Run(cmd.Context())
		if bar.clear(); cmd.Context().Err() != nil {
			return errors.New("interrupted: run the import again to finish it")
		} else if err != nil {
			return err
		}
		return verdict(show(cmd, output, report, func() string { return describeImport(report, run.Prune, *verbose) }), len(report.Differences) == 0)
	}
	return cmd
}

func addImportFlags(flags *pflag.FlagSet, run *migrate.Import) {
	flags.DurationVar(&run.Patience, "retry-for", 2*time.Minute, "how long to repeat a request that fails in a way that may pass")
	flags.IntVar(&run.PageSize, "page-size", 1000, "records to read at once")
	flags.IntVar(&run.Parallel, "parallel", 16, "requests in flight")
}

func checkImportFlags(run *migrate.Import) error {
	if run.PageSize < 1 || run.Parallel < 1 {
		return errors.New("--page-size and --parallel must be at least 1")
	}
	return nil
}

func describeImport(report migrate.Report, pruned, verbose bool) string {
	var out strings.Builder
	for _, line := range report.Lines(verbose) {
		out.WriteString(line + "\n")
	}
	for _, d := range report.Differences {
		out.WriteString(d.String() + "\n")
	}
	if out.Len() > 0 {
		out.WriteString("\n")
	}

	rows, extra := [][]string{{"KIND", "IMPORTED", "CREATED", "UPDATED", "ONLY IN THE CLUSTER"}}, 0
	for _, c := range report.Counts {
		rows = append(rows, []string{string(c.Kind), strconv.Itoa(c.Imported), strconv.Itoa(c.Created), strconv.Itoa(c.Updated), strconv.Itoa(c.Extra)})
		extra += c.Extra
	}
	if pruned {
		rows[0][4] = "DELETED"
	}
	fmt.Fprintf(&out, "%s\nSkipped %s. Compared %s: %d with other effective permissions than in the source.\n",
		table(rows...), usertext.Count(len(report.Skipped), "record"), usertext.Count(report.Compared, "user"), len(report.Differences))
	if extra > 0 && !pruned {
		out.WriteString("What only the cluster has still grants; --prune deletes it.\n")
	}
	if report.DryRun {
		out.WriteString("This was a dry run: nothing was written.\n")
	}
	return out.String()
}
