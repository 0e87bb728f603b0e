package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

// The values of -o.
const (
	formatText     = "text"
	formatJSON     = "json"
	formatCSV      = "csv"
	formatYAML     = "yaml"
	formatMarkdown = "markdown"
	formatDOT      = "dot"
	formatMermaid  = "mermaid"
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

// table lays rows out in columns, as kubectl does. The cells must be printable.
func table(rows ...[]string) string {
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		_, _ = io.WriteString(columns, strings.Join(row, "\t")+"\n") // a strings.Builder takes every write
	}
	_ = columns.Flush()
	return trailingBlanks.ReplaceAllString(out.String(), "")
}

var trailingBlanks = regexp.MustCompile(`(?m) +$`)

// verdict is the end of a command that has shown its result, and whose answer may be "no".
func verdict(shown error, yes bool) error {
	if shown == nil && !yes {
		return errNo
	}
	return shown
}
