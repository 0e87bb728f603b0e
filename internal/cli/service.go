package cli

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/internal/cli/ask"
	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/cli/offline"
	"github.com/folioperms/folio-perms/internal/cli/people"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	urlVariable    = "FOLIO_PERMS_URL"
	tenantVariable = "FOLIO_PERMS_TENANT"
	localURL       = "http://127.0.0.1:8081"
	// patience is how long a read is repeated while someone waits for its answer.
	patience = 2 * time.Second
)

// serviceFlags say which running service, or which export, a command is about.
type serviceFlags struct {
	url, from, at string
	id            tenant.ID
	credentials   credentialFlags
}

func (f *serviceFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.url, "url", "", "address of the service, or of Okapi (default $"+urlVariable+", or "+localURL+")")
	cmd.Flags().StringVar((*string)(&f.id), "tenant", os.Getenv(tenantVariable), "the tenant (default $"+tenantVariable+", or the server's if it has one)")
	f.credentials.add(cmd)
}

// addForPeople is for a command that reads the cluster, and calls Okapi only for people's names.
func (f *serviceFlags) addForPeople(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.url, "url", "", "address of Okapi, to show people by name (default $"+urlVariable+")")
	f.credentials.add(cmd)
}

func (f *serviceFlags) address() string { return cmp.Or(f.url, os.Getenv(urlVariable)) }

// directory knows no names unless an address has been given.
func (f *serviceFlags) directory(cmd *cobra.Command, id tenant.ID) (d *people.Directory, err error) {
	d = &people.Directory{Warn: func(message string) { warn(cmd, message) }}
	if f.address() != "" {
		d.Users, err = f.credentials.client(cmd, f.address(), id, patience)
	}
	return d, err
}

// usernames returns a look-up that fails rather than miss some, since a file that loses its comments has changed.
func (f *serviceFlags) usernames(cmd *cobra.Command, id tenant.ID) func(userIDs ...string) (people.People, error) {
	return func(userIDs ...string) (people.People, error) {
		d, err := f.directory(cmd, id)
		if err != nil {
			return nil, err
		} else if d.Users == nil && len(userIDs) > 0 {
			warn(cmd, "users get no comment: give --url, the address of Okapi, for their usernames")
		}
		return d.Lookup(cmd.Context(), userIDs...)
	}
}

func (f *serviceFlags) open(cmd *cobra.Command) (t *ask.Tenant, err error) {
	t = &ask.Tenant{Say: func(level, message string) { say(cmd, level, message) }}
	if !cmd.Flags().Changed("from") {
		f.url = cmp.Or(f.address(), localURL)
		t.People, err = f.directory(cmd, f.id)
		t.Client = t.People.Users
		return t, err
	}
	backup, err := readBackup(cmd, "from", f.from, tenantFlags{cmp.Or(f.id, localTenant), tenant.DefaultPrefix})
	if err == nil {
		t.Client, err = backup.Client()
	}
	if err == nil {
		t.People, err = f.directory(cmd, f.id)
	}
	return t, err
}

// readBackup reads the export that a flag names.
func readBackup(cmd *cobra.Command, flag, path string, in tenantFlags) (backup *offline.Tenant, err error) {
	if _, err := in.namespace(); err != nil {
		return nil, err
	} else if path == "" {
		return nil, fmt.Errorf("--%s needs a file", flag)
	}
	selection, err := selectDocuments(cmd, []string{path}, nil)
	if err == nil {
		backup, err = offline.Load(cmd.Context(), selection, lint.Options{Prefix: in.prefix, Tenant: in.id})
	}
	if err != nil {
		return nil, fmt.Errorf("--%s %s: %w", flag, path, err)
	}
	if id := backup.Graph.Tenant(); cmd.Flags().Changed("tenant") && id != string(in.id) {
		return nil, fmt.Errorf("--%s %s: it belongs to tenant %s, and --tenant is %s", flag, path, id, in.id)
	}
	if backup.Partial {
		warn(cmd, path+" seems to be no export with --all, so what modules define is missing from the answer")
	}
	return backup, nil
}

// question makes cmd ask a running service, or an export. Its arguments are permission names from firstName on.
func question(cmd *cobra.Command, firstName int, run func(t *ask.Tenant, args []string) error) *cobra.Command {
	f := onService(cmd, firstName, func(t *ask.Tenant, args []string) error {
		t.People.Optional = true
		return run(t, args)
	})
	cmd.Flags().StringVar(&f.from, "from", "", `answer from this "export --all" instead of a server; - is stdin`)
	cmd.Flags().StringVar(&f.at, "at", "", "answer as temporary grants make it at this date or time (default now)")
	return cmd
}

func onService(cmd *cobra.Command, firstName int, run func(t *ask.Tenant, args []string) error) *serviceFlags {
	f := &serviceFlags{}
	f.add(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		t, err := f.open(cmd)
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("at") {
			if t.Client.At, err = input.Start(f.at, time.Local); err != nil {
				return fmt.Errorf("--at: %w", err)
			}
			say(cmd, "note", "this is as of "+graph.FormatInstant(t.Client.At)+", by the grants and sets as they are stored")
		}
		return run(t, args)
	}
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
		if len(args) < firstName || f.from == "-" {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		f.credentials.username = "" // a key press must neither prompt nor try a password
		t, err := f.open(cmd)
		if err == nil {
			names, err = t.Client.NamesStarting(cmd.Context(), typed)
		}
		if err != nil {
			return cobra.AppendActiveHelp(nil, err.Error()), cobra.ShellCompDirectiveNoFileComp
		}
		for i := range names {
			names[i] = usertext.Printable(names[i])
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
	return f
}
