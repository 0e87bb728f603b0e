package cli

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/folioperms/folio-perms/config"
	"github.com/folioperms/folio-perms/internal/okapi"
	"github.com/folioperms/folio-perms/internal/usertext"
	"github.com/folioperms/folio-perms/internal/version"
)

func newCRDs() *cobra.Command {
	return &cobra.Command{
		Use:     "crds",
		Short:   "Print the CustomResourceDefinitions",
		Example: "  folio-perms crds | kubectl apply --server-side -f -",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			manifests, err := config.CRDManifests()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(bytes.Join(manifests, nil))
			}
			return err
		},
	}
}

func newDescriptor() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "descriptor",
		Short: "Print the module descriptor for Okapi",
		Long:  "Prints the descriptor for current FOLIO. With mod-authtoken before 2.16, logins hang under that one: give its version.",
		Example: `  folio-perms descriptor | curl -H 'Content-Type: application/json' -d @- "$OKAPI/_/proxy/modules"
  folio-perms descriptor --authtoken 2.15.3`,
		Args: takes(0, 0),
	}
	auth := cmd.Flags().String("authtoken", "", "print the one that works with this version of mod-authtoken")
	id := cmd.Flags().String("id", okapi.CurrentID, "print the one with this id: "+strings.Join(okapi.OwnIDs, ", "))
	cmd.MarkFlagsMutuallyExclusive("authtoken", "id")
	addOutputFlag(cmd, formatJSON)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("authtoken") {
			release, ok := okapi.ReleaseOf(strings.TrimPrefix(*auth, okapi.AuthModule+"-"))
			if !ok {
				return fmt.Errorf("--authtoken must be a version such as 2.15.3, not %s", usertext.Quote(*auth))
			}
			*id = okapi.IDFor(release)
		}
		descriptor, err := okapi.OwnDescriptor(*id)
		if err == nil {
			_, err = cmd.OutOrStdout().Write(descriptor)
		}
		return err
	}
	return cmd
}

type versionInfo struct {
	Version   string `json:"version"`
	GoVersion string `json:"goVersion"`
	Platform  string `json:"platform"`
}

func currentVersion() versionInfo {
	return versionInfo{version.String(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
}

func (v versionInfo) String() string {
	return fmt.Sprintf("folio-perms %s (%s, %s)\n", v.Version, v.GoVersion, v.Platform)
}

func newVersion() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Print the version", Example: "  folio-perms version -o json", Args: takes(0, 0)}
	output := addOutputFlag(cmd, formatText, formatJSON)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return show(cmd, output, currentVersion(), currentVersion().String)
	}
	return cmd
}
