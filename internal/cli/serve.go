package cli

import (
	"cmp"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"k8s.io/klog/v2"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/operator"
	"github.com/folioperms/folio-perms/internal/peer"
	"github.com/folioperms/folio-perms/internal/tenant"
)

// replicaFlags are the flags that serve and local share.
type replicaFlags struct {
	operator.Options
	tenants []string
	verbose bool
}

// add takes the defaults from the values that f has.
func (f *replicaFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.Listen, "listen", f.Listen, "address of the REST API")
	flags.StringSliceVar(&f.AlsoListen, "also-listen", nil, "further addresses of the REST API, since Okapi's discovery takes each for one module id only")
	flags.StringVar((*string)(&f.DefaultTenant), "default-tenant", string(f.DefaultTenant), "tenant of requests without X-Okapi-Tenant")
	addPrefixFlag(flags, &f.Prefix)
	addPackFlag(flags, &f.Pack)
	flags.BoolVar(&f.Explorer, "explorer", f.Explorer, "serve the read-only page at /perms/explorer/")
	flags.StringSliceVar(&f.tenants, "tenants", nil, "serve and cache only these tenants (default all)")
	flags.StringVar(&f.MetricsListen, "metrics-bind-address", "", "address of /metrics (default off)")
	flags.StringVar(&f.ProbeListen, "health-probe-bind-address", "", "address of /healthz and /readyz (default off)")
	flags.StringVar(&f.PprofListen, "pprof-bind-address", "", "address of /debug/pprof (default off)")
	flags.StringVar(&f.PeerListen, "peer-listen", "", "address for other replicas (default a free port of the interface towards the API server)")
	flags.DurationVar(&f.PeerWait, "peer-wait", peer.DefaultWait, "how long a write waits for the other replicas; 0 lets them answer from before it")
	flags.DurationVar(&f.MaxStaleness, "max-staleness", 0, "refuse reads after being cut off from the API server for this long (default never)")
	flags.DurationVar(&f.ShutdownDelay, "shutdown-delay", f.ShutdownDelay, "how long to go on answering after SIGTERM")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "log more")
}

func (f *replicaFlags) options(log io.Writer) (operator.Options, error) {
	options := f.Options
	for _, id := range f.tenants {
		options.Tenants = append(options.Tenants, tenant.ID(id))
	}
	level := slog.LevelInfo
	if f.verbose {
		level = slog.LevelDebug
	}
	options.Log = logr.FromSlogHandler(slog.NewJSONHandler(log, &slog.HandlerOptions{Level: level}))
	ctrllog.SetLogger(options.Log)
	klog.SetLoggerWithOptions(options.Log, klog.ContextualLogger(true))
	options.TunesCollector = os.Getenv("GOGC") == ""
	return options, options.Validate()
}

func newServe() *cobra.Command {
	f := replicaFlags{Options: operator.Options{Listen: ":8081", ShutdownDelay: 2 * time.Second}}
	var kubeconfig kubeconfigFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the operator and the REST API against a cluster",
		Long:  "Runs one replica. All replicas answer REST; they find each other and elect the one that runs the controllers through Leases.",
		Example: `  folio-perms serve --kubeconfig ~/.kube/config

  # A second replica beside "folio-perms local"
  folio-perms serve --kubeconfig .folio-perms/kubeconfig --listen 127.0.0.1:8082`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := f.options(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			config, namespace, err := kube.LoadConfig(kubeconfig.path, kubeconfig.context)
			if err != nil {
				return err
			}
			options.Config, options.Namespace = config, cmp.Or(options.Namespace, namespace)
			return operator.Run(cmd.Context(), options)
		},
	}
	f.add(cmd.Flags())
	kubeconfig.add(cmd.Flags())
	cmd.Flags().StringVar(&f.Namespace, "lease-namespace", "", "namespace of the Leases, the same for all replicas (default the pod's, or the kubeconfig's)")
	return cmd
}
