package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/lint"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// selectDocuments reads the paths of lint or diff, and says what it does not take.
func selectDocuments(cmd *cobra.Command, paths []string, alsoWanted func([]byte) bool) (lint.Selection, error) {
	selection, err := lint.Select(input.NewReader(cmd.InOrStdin(), input.MaxTotal), paths, alsoWanted)
	if unfollowed, ok := errors.AsType[*lint.KustomizationError](err); ok {
		return selection, fmt.Errorf("%w; pipe in what it builds: kubectl kustomize %s | %s -", err, shellWord(unfollowed.Folder), commandWithFlags(cmd))
	} else if err != nil {
		return selection, err
	}
	for _, warning := range selection.Warnings {
		warn(cmd, warning)
	}
	if len(selection.PassedOver) > 0 {
		cmd.PrintErrf("Passed over %s: %s.\n", usertext.Count(len(selection.PassedOver), "other file"), usertext.Sample(selection.PassedOver))
	}
	return selection, nil
}

// commandWithFlags writes the running command as it could be typed again, without its arguments.
func commandWithFlags(cmd *cobra.Command) string {
	words := []string{cmd.CommandPath()}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		word := "--" + flag.Name
		if value := flag.Value.String(); flag.NoOptDefVal == "" || value != flag.NoOptDefVal {
			word += "=" + shellWord(value)
		}
		words = append(words, word)
	})
	return strings.Join(words, " ")
}
