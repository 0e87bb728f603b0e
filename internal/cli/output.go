package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// The values of -o.
const (
	formatText = "text"
	formatJSON = "json"
)

// outputFlag is the value of -o.
type outputFlag struct {
	format  string
	allowed []string
}

// addOutputFlag adds -o. The first format is the default.
func addOutputFlag(cmd *cobra.Command, formats ...string) *outputFlag {
	o := &outputFlag{formats[0], formats}
	cmd.Flags().VarP(o, "output", "o", "output format: "+strings.Join(formats, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("output", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
	return o
}

func (o *outputFlag) String() string { return o.format }

func (*outputFlag) Type() string { return "format" }

func (o *outputFlag) Set(format string) error {
	if !slices.Contains(o.allowed, format) {
		return fmt.Errorf("choose one of %s", strings.Join(o.allowed, ", "))
	}
	o.format = format
	return nil
}

// show prints a result as JSON if that was asked for, and otherwise as render writes it.
func show[T any](cmd *cobra.Command, output *outputFlag, result T, render func() string) error {
	if output.format != formatJSON {
		_, err := io.WriteString(cmd.OutOrStdout(), render())
		return err
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}
