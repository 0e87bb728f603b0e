package diff

import (
	"fmt"
	"strings"

	"github.com/folioperms/folio-perms/internal/usertext"
)

// What a comment shows. GitHub takes 65,536 characters.
const (
	shownUsers  = 5
	shownNames  = 25
	commentSize = 50_000
)

func (e Effect) headline() string {
	var gaining, losing int
	for _, group := range e.Groups {
		gaining += len(group.UserIDs) * min(1, len(group.Gains))
		losing += len(group.UserIDs) * min(1, len(group.Losses))
	}
	if len(e.Groups) == 0 {
		return "nobody gains or loses a permission"
	}
	return fmt.Sprintf("%s would gain permissions, %d would lose some", usertext.Count(gaining, "user"), losing)
}

const (
	deprecatedLead  = "Newly deprecated, and lost at the next purge"
	correctionsLead = "Git prevails"
)

// Text writes every name, and a few of each group's users.
func (e Effect) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Tenant %s: %s.\n", e.Tenant, e.headline())
	section := func(title string, lines ...string) {
		if len(lines) > 0 {
			fmt.Fprintf(&out, "\n%s\n  %s\n", title, strings.Join(lines, "\n  "))
		}
	}
	section("Refused:", marked("! ", e.Refusals, len(e.Refusals), usertext.Printable)...)
	section(correctionsLead+":", marked("* ", e.Corrections, len(e.Corrections), usertext.Printable)...)
	for _, group := range e.Groups {
		section(usertext.Count(len(group.UserIDs), "user")+": "+strings.Join(marked("", group.UserIDs, shownUsers, usertext.Printable), ", "),
			append(marked("+ ", group.Gains, len(group.Gains), usertext.Printable), marked("- ", group.Losses, len(group.Losses), usertext.Printable)...)...)
	}
	section(deprecatedLead+":", marked("~ ", e.Deprecated, len(e.Deprecated), usertext.Printable)...)
	return out.String()
}

// Markdown fits a pull request comment. It counts whatever it leaves out.
func (e Effect) Markdown() string {
	var out strings.Builder
	fmt.Fprintf(&out, "### Tenant %s: %s\n", code(e.Tenant), e.headline())
	list := func(lead string, names []string, shown int) string {
		if len(names) == 0 {
			return ""
		}
		return lead + strings.Join(marked("", names, shown, code), ", ") + "\n"
	}
	out.WriteString(list("\n**Refused:** ", e.Refusals, shownUsers))
	if len(e.Corrections) > 0 {
		fmt.Fprintf(&out, "\n**%s:**\n%s\n", correctionsLead, strings.Join(marked("- ", e.Corrections, shownUsers, code), "\n"))
	}
	out.WriteString(list("\n"+deprecatedLead+": ", e.Deprecated, shownNames))
	for i, group := range e.Groups {
		part := list("\n**"+usertext.Count(len(group.UserIDs), "user")+":** ", group.UserIDs, shownUsers) +
			list("- Gains ", group.Gains, shownNames) + list("- Loses ", group.Losses, shownNames)
		if out.Len()+len(part) > commentSize {
			fmt.Fprintf(&out, "\nLeft out: %s. `-o json` has them all.\n", usertext.Count(len(e.Groups)-i, "more group"))
			break
		}
		out.WriteString(part)
	}
	return out.String()
}

// marked writes the first items, each after a mark, and counts the rest.
func marked(mark string, items []string, shown int, write func(string) string) []string {
	var lines []string
	for _, item := range items[:min(shown, len(items))] {
		lines = append(lines, mark+write(item))
	}
	if len(items) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(items)-shown))
	}
	return lines
}

// code makes a code span, in which nothing is markup and nobody is mentioned.
func code(s string) string {
	s = usertext.Cut(usertext.Printable(s), 400)
	fence := "`"
	for strings.Contains(s, fence) {
		fence += "`"
	}
	if fence != "`" {
		s = " " + s + " "
	}
	return fence + s + fence
}
