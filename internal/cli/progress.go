package cli

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	barWidth  = 30
	clearLine = "\r\x1b[K"
)

// progressBar draws on stderr if that is a terminal, and nowhere otherwise.
type progressBar struct {
	cmd   *cobra.Command
	shown bool
	drawn time.Time
}

func newProgressBar(cmd *cobra.Command) *progressBar {
	file, ok := cmd.ErrOrStderr().(*os.File)
	return &progressBar{cmd: cmd, shown: ok && term.IsTerminal(int(file.Fd()))}
}

func (p *progressBar) update(stage string, done, total int) {
	if !p.shown || time.Since(p.drawn) < 100*time.Millisecond {
		return
	}
	line := fmt.Sprintf("%s: %d", stage, done)
	if total > 0 {
		line = fmt.Sprintf("%s [%-*s] %d/%d", stage, barWidth, strings.Repeat("=", barWidth*done/total), done, total)
	}
	p.cmd.PrintErr(clearLine + line)
	p.drawn = time.Now()
}

func (p *progressBar) clear() {
	if p.shown {
		p.cmd.PrintErr(clearLine)
	}
}
