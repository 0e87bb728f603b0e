package cli

import (
	"github.com/spf13/pflag"

	"github.com/folioperms/folio-perms/internal/tenant"
)

func addKubeconfigFlag(flags *pflag.FlagSet, path *string) {
	flags.StringVar(path, "kubeconfig", "", "kubeconfig file (default as kubectl finds it)")
}

func addPrefixFlag(flags *pflag.FlagSet, prefix *tenant.Prefix) {
	flags.StringVar((*string)(prefix), "namespace-prefix", string(tenant.DefaultPrefix), "start of every tenant's namespace")
}
