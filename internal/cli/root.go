// Package cli holds the commands. They parse flags and print; the work is done elsewhere.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/folioperms/folio-perms/internal/version"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitOK = iota
	// exitNo is the answer "no", or a failed check.
	exitNo
	// exitError is a command that could not run.
	exitError
)

// errNo ends a command that has already said why the answer is "no".
var errNo = errors.New("no")

// Streams are a command's standard input and outputs.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Main runs the process's command line, and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	return Run(ctx, os.Args[1:], Streams{os.Stdin, os.Stdout, os.Stderr})
}

// Run runs a command line, and returns its exit code.
func Run(ctx context.Context, args []string, streams Streams) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(streams.In)
	root.SetOut(streams.Out)
	root.SetErr(streams.Err)
	switch err := root.ExecuteContext(ctx); {
	case err == nil:
		return exitOK
	case errors.Is(err, errNo):
		return exitNo
	default:
		say(root, "error", err.Error())
		return exitError
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "folio-perms",
		Short:         "FOLIO's permissions service as a Kubernetes operator",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate(currentVersion().String())
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, command := range commands {
			command.GroupID = title
			root.AddCommand(command)
		}
	}
	group("Run the service", newServe(), newLocal(), newCRDs(), newDescriptor())
	group("Ask who holds what", newCanI(), newWhy(), newWhoCan(), newTree(), newSearch(), newCompare(), newReport())
	group("Change who holds what", newGrant(), newRevoke())
	group("Check a change, or a tenant", newLint(), newDiff(), newCheck())
	group("Move data in and out", newCutover(), newImport(), newExport(), newConvert())
	root.AddCommand(newVersion())
	return root
}

// takes checks the number of arguments, and shows the usage line if it is wrong. A negative most means any number.
func takes(fewest, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < fewest || most >= 0 && len(args) > most {
			return fmt.Errorf("wrong number of arguments; usage: %s", cmd.UseLine())
		}
		return nil
	}
}
