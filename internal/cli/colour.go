package cli

import (
	"io"
	"os"
	"strings"

	"github.com/fatih/color"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// paint colours text that goes to a terminal, unless the user has asked for no colour.
func paint(out io.Writer, attribute color.Attribute, text string) string {
	if !isTerminal(out) || os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "dumb" {
		return text
	}
	painter := color.New(attribute)
	painter.EnableColor() // by itself it would look only at stdout
	return painter.Sprint(text)
}

var levelColours = map[string]color.Attribute{"error": color.FgRed, "warning": color.FgYellow, "note": color.FgCyan}

// say writes a message to stderr, after its level.
func say(cmd *cobra.Command, level, message string) {
	if isTerminal(cmd.ErrOrStderr()) {
		cmd.PrintErr(clearLine) // a progress bar may be there
	}
	cmd.PrintErrln(paint(cmd.ErrOrStderr(), levelColours[level], level+":"), message)
}

func warn(cmd *cobra.Command, message string) { say(cmd, "warning", message) }

var markColours = map[string]color.Attribute{"  + ": color.FgGreen, "  - ": color.FgRed, "  ! ": color.FgRed, "  ? ": color.FgYellow, "  ~ ": color.FgYellow}

// paintMarked colours the lines of a diff by their marks.
func paintMarked(out io.Writer, text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if colour, marked := markColours[line[:min(len(line), len("  + "))]]; marked {
			lines[i] = paint(out, colour, line)
		}
	}
	return strings.Join(lines, "\n")
}
