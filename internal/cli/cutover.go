package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/cutover"
	"github.com/folioperms/folio-perms/internal/cli/gateway"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
)

const adminPasswordVariable = "OKAPI_ADMIN_PASSWORD"

func newCutover() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cutover --okapi URL --tenant T",
		Short: "Move a tenant from mod-permissions to this service, or back",
		Long: `Checks, copies, compares, has Okapi switch, and proves the result, while the tenant is in use. It changes nothing if a
check fails, and can be interrupted and run again. It exits with 1 if access differs, or a write could not be carried over.`,
		Example: `  folio-perms cutover --okapi https://okapi.example.org --tenant diku --username diku_admin --dry-run
  folio-perms cutover --okapi https://okapi.example.org --tenant diku --username diku_admin --original http://127.0.0.1:8081
  folio-perms cutover --okapi https://okapi.example.org --tenant diku --username diku_admin --back`,
		Args: takes(0, 0), ValidArgsFunction: cobra.NoFileCompletions,
	}
	var run cutover.Cutover
	var cluster clusterFlags
	var credentials credentialFlags
	flags := cmd.Flags()
	cluster.tenantFlags.add(flags, "", "the tenant")
	cluster.kubeconfig.add(flags)
	addPackFlag(flags, &cluster.pack)
	credentials.add(cmd)
	addImportFlags(flags, &run.Import)
	address := flags.String("okapi", "", "address of Okapi")
	back := flags.Bool("back", false, "move the tenant back to mod-permissions")
	admin := flags.String("admin-username", "", "call Okapi's own routes as this user of the supertenant, with $"+adminPasswordVariable+" or the password that is asked for")
	flags.StringVar(&run.OriginalURL, "original", "", "address at which this command reaches mod-permissions itself (default: that in Okapi's discovery)")
	flags.StringVar(&run.OriginalID, "original-id", "", "the version to go back to, such as mod-permissions-6.7.1 (default: the one that the tenant had)")
	flags.StringVar(&run.OwnURL, "url", "", "address at which Okapi reaches this service, if its discovery has none")
	flags.BoolVar(&run.DryRun, "dry-run", false, "check, and list what would be skipped")
	flags.BoolVar(&run.AcceptDifferences, "accept-differences", false, "switch although the copy gives some users other access")
	flags.BoolVar(&run.DiscardCopy, "discard-copy", false, "give up what changed in the cluster, if the tenant was taken back without --back")
	flags.BoolVarP(&run.Verbose, "verbose", "v", false, "list every note and every changed user")

	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if *address == "" || cluster.id == "" {
			return errors.New("--okapi and --tenant are required")
		}
		if err := checkImportFlags(&run.Import); err != nil {
			return err
		}
		if run.Target, err = cluster.open(cmd); err != nil {
			return err
		}
		if run.Okapi, err = credentials.client(cmd, *address, cluster.id, run.Patience); err != nil {
			return err
		}
		if *admin != "" {
			options := permsclient.Options{URL: *address, Tenant: gateway.Supertenant, Patience: run.Patience}
			if run.Admin, err = loggedIn(cmd, options, *admin, adminPasswordVariable); err != nil {
				return err
			}
		}
		var unprinted error
		bar := newProgressBar(cmd)
		run.Progress = bar.update
		// A move is not given up halfway for want of a reader.
		run.Say = func(line string) {
			bar.clear()
			_, err := fmt.Fprintln(cmd.OutOrStdout(), line)
			unprinted = cmp.Or(unprinted, err)
		}
		well, err := run.Run(cmd.Context(), *back)
		if bar.clear(); err != nil && cmd.Context().Err() != nil {
			return errors.New("interrupted: run the same command again to finish")
		}
		return verdict(errors.Join(err, unprinted), well)
	}
	return cmd
}
