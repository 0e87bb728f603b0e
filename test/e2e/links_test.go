package e2e_test

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var (
	codeBlock   = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^)\s]+)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// brokenLinks returns the relative links of a folder's Markdown pages that lead to no file or heading in it.
func brokenLinks(dir string) (broken []string) {
	folder := os.DirFS(dir)
	Expect(fs.WalkDir(folder, ".", func(page string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(page) != ".md" {
			return err
		}
		for _, match := range link.FindAllStringSubmatch(proseOf(folder, page), -1) {
			if target := Must(url.Parse(match[1])); !target.IsAbs() && !leadsSomewhere(folder, page, target) {
				broken = append(broken, page+": "+match[1])
			}
		}
		return nil
	})).To(Succeed())
	return broken
}

func leadsSomewhere(folder fs.FS, page string, target *url.URL) bool {
	if target.Path != "" {
		page = path.Join(path.Dir(page), target.Path)
	}
	_, err := fs.Stat(folder, page)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrInvalid) {
		return false
	}
	Expect(err).NotTo(HaveOccurred())
	return target.Fragment == "" || slices.ContainsFunc(heading.FindAllStringSubmatch(proseOf(folder, page), -1), func(match []string) bool {
		return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == target.Fragment
	})
}

func proseOf(folder fs.FS, page string) string {
	return codeBlock.ReplaceAllString(string(Must(fs.ReadFile(folder, page))), "")
}

var _ = It("The check of links finds a missing file, a missing heading and a way out of the folder", func() {
	page := File("a.md", "# The `a`, b\n[1](a.md#the-a-b) [2](#the-a-b) [3](https://example.org) [4](b.md) [5](#c) [6](..)")
	Expect(brokenLinks(filepath.Dir(page))).To(ConsistOf("a.md: b.md", "a.md: #c", "a.md: .."))
})
