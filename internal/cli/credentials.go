package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/folioperms/folio-perms/internal/cli/input"
	"github.com/folioperms/folio-perms/internal/cli/permsclient"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

const (
	tokenVariable    = "OKAPI_TOKEN"
	passwordVariable = "OKAPI_PASSWORD"
	maxTokenFile     = input.MiB
)

// credentialFlags find Okapi's token. No flag takes a token or a password, since other users can see a command line.
type credentialFlags struct{ file, username string }

func (f *credentialFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.file, "token-file", "", "file with the token for Okapi, read anew for each request (default $"+tokenVariable+")")
	cmd.Flags().StringVar(&f.username, "username", "", "log in to Okapi as this user, with $"+passwordVariable+" or the password that is asked for")
	cmd.MarkFlagsMutuallyExclusive("token-file", "username")
}

// Token implements permsclient.Credentials.
func (f *credentialFlags) Token(context.Context) (string, error) {
	source, token := "$"+tokenVariable, os.Getenv(tokenVariable)
	if f.file != "" {
		content, err := input.ReadFile(f.file, maxTokenFile)
		if err == nil {
			content, err = input.Text(f.file, content)
		}
		if err != nil {
			return "", fmt.Errorf("reading the token: %w", err)
		}
		if source, token = f.file, string(content); strings.TrimSpace(token) == "" {
			return "", errors.New(f.file + " is empty, and should hold a token")
		}
	}
	if token = strings.TrimSpace(token); strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", errors.New(source + " must hold one token and nothing else")
	}
	return token, nil
}

// Discard implements permsclient.Credentials. A file may have been replaced since it was read.
func (f *credentialFlags) Discard(token string) bool {
	now, err := f.Token(context.Background())
	return err == nil && now != token
}

func (f *credentialFlags) client(cmd *cobra.Command, url string, id tenant.ID, patience time.Duration) (*permsclient.Client, error) {
	options := permsclient.Options{URL: url, Tenant: id, Credentials: f, Patience: patience}
	if f.username == "" {
		return permsclient.New(options)
	}
	return loggedIn(cmd, options, f.username, passwordVariable)
}

func loggedIn(cmd *cobra.Command, options permsclient.Options, username, variable string) (*permsclient.Client, error) {
	if options.Tenant == "" {
		return nil, errors.New("--username needs --tenant")
	}
	options.Credentials = nil
	gateway, err := permsclient.New(options)
	if err != nil {
		return nil, err
	}
	password, err := readPassword(cmd, username, variable)
	if err != nil {
		return nil, err
	}
	options.Credentials = &permsclient.Login{Gateway: gateway, Username: username, Password: password}
	return permsclient.New(options)
}

func readPassword(cmd *cobra.Command, username, variable string) (string, error) {
	if password := os.Getenv(variable); password != "" {
		return password, nil
	}
	in, ok := cmd.InOrStdin().(*os.File)
	if !ok || !term.IsTerminal(int(in.Fd())) {
		return "", fmt.Errorf("there is no terminal to ask for the password of %s: set $%s", usertext.Quote(username), variable)
	}
	cmd.PrintErrf("Password of %s: ", usertext.Printable(username))
	defer cmd.PrintErrln()
	password, err := askUnseen(cmd.Context(), int(in.Fd()))
	if err == nil && password == "" {
		return "", errors.New("no password was given")
	}
	return password, err
}

// askUnseen gives the terminal its echo back also when it is interrupted.
func askUnseen(ctx context.Context, terminal int) (string, error) {
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	var typed []byte
	done := make(chan error, 1)
	go func() {
		var err error
		typed, err = term.ReadPassword(terminal)
		done <- err
	}()
	select {
	case err := <-done:
		return string(typed), err
	case <-ctx.Done():
		return "", errors.Join(errors.New("interrupted"), term.Restore(terminal, state))
	}
}
