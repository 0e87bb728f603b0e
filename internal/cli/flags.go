package cli

import (
	"cmp"
	"errors"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/spf13/pflag"
	"k8s.io/klog/v2"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// kubeconfigFlags say which cluster a command is about.
type kubeconfigFlags struct{ path, context string }

func (f *kubeconfigFlags) add(flags *pflag.FlagSet) {
	flags.Var((*kubeconfigPath)(&f.path), "kubeconfig", "kubeconfig file (default as kubectl finds it)")
	flags.StringVar(&f.context, "context", "", "context in the kubeconfig (default its current one)")
}

const maxKubeconfig = 8 * input.MiB

// kubeconfigPath is checked as it is set, because client-go reads a file with no limit.
type kubeconfigPath string

func (p *kubeconfigPath) String() string { return string(*p) }

func (*kubeconfigPath) Type() string { return "string" }

func (p *kubeconfigPath) Set(path string) error {
	*p = kubeconfigPath(path)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist), path == os.DevNull:
		return nil // client-go has a meaning or a message for these
	case err != nil:
		return err
	case info.Mode()&fs.ModeDevice != 0:
		return errors.New(path + " is a device, not a file")
	default:
		return maxKubeconfig.Check(path, info.Size())
	}
}

func addPrefixFlag(flags *pflag.FlagSet, prefix *tenant.Prefix) {
	flags.StringVar((*string)(prefix), "namespace-prefix", string(tenant.DefaultPrefix), "start of every tenant's namespace")
}

// tenantFlags say which namespace a command is about.
type tenantFlags struct {
	id     tenant.ID
	prefix tenant.Prefix
}

func (f *tenantFlags) add(flags *pflag.FlagSet, fallback tenant.ID, usage string) {
	flags.StringVar((*string)(&f.id), "tenant", cmp.Or(os.Getenv(tenantVariable), string(fallback)), usage+"; $"+tenantVariable+" sets the default")
	addPrefixFlag(flags, &f.prefix)
}

func (f *tenantFlags) namespace() (string, error) {
	if err := f.prefix.Validate(); err != nil {
		return "", err
	}
	return f.prefix.Namespace(f.id), f.prefix.Check(f.id)
}

// clusterFlags say which tenant of which cluster a command is about.
type clusterFlags struct {
	tenantFlags
	kubeconfig kubeconfigFlags
	pack       pack.Setting
}

func addPackFlag(flags *pflag.FlagSet, setting *pack.Setting) {
	flags.Var(setting, "pack", "what the tenants that this creates keep in packs: users, modules, or both with a comma")
}

func (f *clusterFlags) add(flags *pflag.FlagSet) {
	f.tenantFlags.add(flags, localTenant, "the tenant")
	f.kubeconfig.add(flags)
}

func (f *clusterFlags) open(cmd *cobra.Command) (*kube.Tenant, error) {
	if _, err := f.namespace(); err != nil {
		return nil, err
	}
	config, _, err := kube.LoadConfig(f.kubeconfig.path, f.kubeconfig.context)
	if err != nil {
		return nil, err
	}
	ctrllog.SetLogger(klog.Background()) // the API server's warnings go to stderr
	t, err := kube.OpenTenant(cmd.Context(), config, f.prefix, f.id)
	if err != nil {
		return nil, err
	}
	t.Pack, t.Warn = f.pack, func(message string) { warn(cmd, message) }
	return t, nil
}

// load reads a tenant that must exist.
func (f *clusterFlags) load(cmd *cobra.Command) (*kube.Snapshot, error) {
	t, err := f.open(cmd)
	if err != nil {
		return nil, err
	}
	if err := t.CheckExists(cmd.Context()); err != nil {
		return nil, err
	}
	return t.Load(cmd.Context())
}
