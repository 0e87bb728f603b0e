package cli

import (
	"cmp"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
)

const clearLine = "\r\x1b[K"

// progressBar draws on stderr if that is a terminal, and nowhere otherwise.
type progressBar struct {
	cmd   *cobra.Command
	bar   *progressbar.ProgressBar
	stage string
	total int
	// shown ends if the terminal refuses a write, which is no reason to give up the work.
	shown bool
}

func newProgressBar(cmd *cobra.Command) *progressBar {
	return &progressBar{cmd: cmd, shown: isTerminal(cmd.ErrOrStderr())}
}

// update takes a total of 0 for one that is not known.
func (p *progressBar) update(stage string, done, total int) {
	if !p.shown {
		return
	}
	if p.bar == nil || stage != p.stage || total != p.total {
		p.clear()
		p.stage, p.total = stage, total
		p.bar = progressbar.NewOptions(cmp.Or(total, -1), progressbar.OptionSetWriter(p.cmd.ErrOrStderr()), progressbar.OptionSetDescription(stage),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	p.shown = p.bar.Set(done) == nil
}

func (p *progressBar) clear() {
	if p.bar != nil {
		p.bar = nil
		p.cmd.PrintErr(clearLine)
	}
}
