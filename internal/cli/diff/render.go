package diff

import (
	"fmt"
	"math"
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
	if len(e.Groups) == 0 && len(e.Temporary) > 0 {
		return "nobody gains or loses a permission today, but temporary grants change"
	} else if len(e.Groups) == 0 {
		return "nobody gains or loses a permission"
	}
	return fmt.Sprintf("%s would gain permissions, %d would lose some", usertext.Count(gaining, "user"), losing)
}

const (
	deprecatedLead    = "Newly deprecated, and lost at the next purge"
	correctionsLead   = "Git prevails"
	undefinedLead     = "Undefined, and so granting nothing"
	brokenLead        = "Rules that this would break"
	brokenAlreadyLead = "Rules that are broken already"
	temporaryLead     = "Temporary grants"
	setsLead          = "Sets"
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
	name, user := e.writers(usertext.Printable)
	section(brokenLead+":", e.violationLines("! ", true, name, user, usertext.Printable)...)
	section(undefinedLead+":", e.undefinedLines("? ", name, user, usertext.Printable)...)
	for _, group := range e.Groups {
		section(usertext.Count(len(group.UserIDs), "user")+": "+strings.Join(marked("", group.UserIDs, shownUsers, user), ", "),
			append(marked("+ ", group.Gains, len(group.Gains), name), marked("- ", group.Losses, len(group.Losses), name)...)...)
	}
	section(temporaryLead+":", e.temporaryLines("+ ", "- ", name, user, usertext.Printable)...)
	section(setsLead+":", e.setLines("", name, math.MaxInt)...)
	section(brokenAlreadyLead+":", e.violationLines("* ", false, name, user, usertext.Printable)...)
	section(deprecatedLead+":", marked("~ ", e.Deprecated, len(e.Deprecated), name)...)
	return out.String()
}

// Markdown fits a pull request comment. It counts whatever it leaves out.
func (e Effect) Markdown() string {
	var out strings.Builder
	fmt.Fprintf(&out, "### Tenant %s: %s\n", code(e.Tenant), e.headline())
	name, user := e.writers(code)
	list := func(lead string, names []string, shown int, write func(string) string) string {
		if len(names) == 0 {
			return ""
		}
		return lead + strings.Join(marked("", names, shown, write), ", ") + "\n"
	}
	out.WriteString(list("\n**Refused:** ", e.Refusals, shownUsers, code))
	if len(e.Corrections) > 0 {
		fmt.Fprintf(&out, "\n**%s:**\n%s\n", correctionsLead, strings.Join(marked("- ", e.Corrections, shownUsers, code), "\n"))
	}
	out.WriteString(list("\n"+deprecatedLead+": ", e.Deprecated, shownNames, name))
	section := func(title string, lines []string) {
		size, shown := 0, 0
		for ; shown < min(len(lines), shownNames) && size+len(lines[shown]) < commentSize/10; shown++ {
			size += len(lines[shown])
		}
		if len(lines) > 0 {
			fmt.Fprintf(&out, "\n**%s:**\n%s\n", title, strings.Join(marked("", lines, shown, strings.Clone), "\n"))
		}
	}
	section(brokenLead, e.violationLines("- ", true, name, user, code))
	section(brokenAlreadyLead, e.violationLines("- ", false, name, user, code))
	section(temporaryLead, e.temporaryLines("- Gives ", "- Takes ", name, user, code))
	section(undefinedLead, e.undefinedLines("- ", name, user, code))
	section(setsLead, e.setLines("- ", name, 2*shownUsers))
	for i, group := range e.Groups {
		part := list("\n**"+usertext.Count(len(group.UserIDs), "user")+":** ", group.UserIDs, shownUsers, user) +
			list("- Gains ", group.Gains, shownNames, name) + list("- Loses ", group.Losses, shownNames, name)
		if out.Len()+len(part) > commentSize {
			fmt.Fprintf(&out, "\nLeft out: %s. `-o json` has them all.\n", usertext.Count(len(e.Groups)-i, "more group"))
			break
		}
		out.WriteString(part)
	}
	return out.String()
}

// writers return how a permission and a user are shown, as text that escape has made safe.
func (e Effect) writers(escape func(string) string) (name, user func(string) string) {
	return func(name string) string { return escape(e.Titles.Of(name)) }, func(userID string) string { return escape(e.People.Label(userID)) }
}

// undefinedLines suggests names as they are, since that is what the manifest needs.
func (e Effect) undefinedLines(mark string, name, user, escape func(string) string) (lines []string) {
	for _, u := range e.Undefined {
		line := mark + name(u.PermissionName) + ", in the set " + name(u.Set)
		if u.UserID != "" {
			line = mark + name(u.PermissionName) + ", granted to " + user(u.UserID)
		}
		for _, suggestion := range u.Suggestions {
			line += "; did you mean " + escape(suggestion) + "?"
		}
		lines = append(lines, line)
	}
	return lines
}

func (e Effect) setLines(mark string, name func(string) string, shown int) (lines []string) {
	for _, set := range e.Sets {
		parts := []string{mark + set.Change + ": " + name(set.PermissionName)}
		list := func(lead string, items []string, write func(string) string) {
			if len(items) > 0 {
				parts = append(parts, lead+strings.Join(marked("", items, shown, write), ", "))
			}
		}
		list("gains ", set.Added, name)
		list("loses ", set.Removed, name)
		list("has another ", set.Fields, strings.Clone)
		lines = append(lines, strings.Join(parts, "; "))
	}
	return lines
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
