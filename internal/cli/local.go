package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
	"github.com/folioperms/folio-perms/internal/cli/sample"
	"github.com/folioperms/folio-perms/internal/kube"
	"github.com/folioperms/folio-perms/internal/operator"
	"github.com/folioperms/folio-perms/internal/rest"
)

const localTenant = "diku"

type localCommand struct {
	replicaFlags
	dir    string
	sample bool
}

func newLocal() *cobra.Command {
	l := localCommand{replicaFlags: replicaFlags{Options: operator.Options{
		Listen: "127.0.0.1:8081", DefaultTenant: localTenant, Namespace: metav1.NamespaceDefault, Explorer: true,
	}}}
	cmd := &cobra.Command{
		Use:   "local",
		Short: "Run the service on a control plane of its own",
		Long: `Starts a real etcd and kube-apiserver on loopback, and serves from them. The data stays in --dir,
along with a kubeconfig and a link to kubectl. The first start builds the control plane, which takes about ten minutes.`,
		Example: `  folio-perms local
  folio-perms local --dir /tmp/trial --listen 127.0.0.1:9000 --sample=false`,
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := l.run(cmd); cmd.Context().Err() == nil || !errors.Is(err, context.Canceled) {
				return err
			}
			return nil // Ctrl-C during the start is no failure
		},
	}
	l.add(cmd.Flags())
	cmd.Flags().StringVar(&l.dir, "dir", ".folio-perms", "folder for the data")
	cmd.Flags().BoolVar(&l.sample, "sample", true, "load the sample library into a new folder")
	return cmd
}

func (l *localCommand) run(cmd *cobra.Command) (err error) {
	options, err := l.options(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	plane, err := controlplane.Start(cmd.Context(), controlplane.Options{Dir: l.dir, Progress: cmd.ErrOrStderr()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, plane.Stop()) }()
	if err := kube.InstallCRDs(cmd.Context(), plane.Config); err != nil {
		return err
	}
	id := cmp.Or(options.DefaultTenant, localTenant)
	library, err := sample.Prepare(cmd.Context(), plane.Config, options.Prefix, id, options.Pack, filepath.Join(l.dir, "initialized"), l.sample)
	if err != nil {
		return err
	}

	if l.sample {
		options.People = sample.People(id, options.Log)
	}
	options.Config = plane.Config
	options.Config.UserAgent = kube.UserAgent
	group, ctx := errgroup.WithContext(cmd.Context())
	options.Ready = func(address string) {
		group.Go(func() error {
			if err := library.AwaitReady(ctx); err != nil {
				return err
			}
			return l.greet(cmd, address, options.Prefix.Namespace(id))
		})
	}
	group.Go(func() error { return operator.Run(ctx, options) })
	group.Go(func() error { return plane.Wait(ctx) })
	return group.Wait()
}

func (l *localCommand) greet(cmd *cobra.Command, address, namespace string) error {
	if host, port, err := net.SplitHostPort(address); err == nil && net.ParseIP(host).IsUnspecified() {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	path := "/perms/permissions"
	if l.sample {
		path = "/perms/users/" + sample.DeskAssistant + "/permissions?indexField=userId&expanded=true"
	}
	explorer := ""
	if l.Explorer {
		explorer = "See who can do what at http://" + address + rest.ExplorerPath + "\n"
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "\nfolio-perms is ready at http://%s. Try:\n\n  curl %s\n  %s --kubeconfig %s -n %s get folio\n\n%sCtrl-C stops it; the data stays in %s.\n",
		address, shellWord("http://"+address+path),
		shellWord(filepath.Clean(l.dir)+"/kubectl"), shellWord(filepath.Join(l.dir, "kubeconfig")), namespace, explorer, l.dir)
	return err
}

var plainWord = regexp.MustCompile(`^[\w./:-]+$`)

func shellWord(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
