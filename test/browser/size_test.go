package browser_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/folioperms/folio-perms/internal/okapi"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("The explorer of a library of real size", Ordered, ContinueOnFailure, func() {
	// A view with more elements than this has drawn what it should have left for later.
	const readable = 2000
	var p *platform
	var t *tab
	BeforeAll(func() {
		var people []okapi.Person
		for n := range 60 {
			people = append(people, Person(UserID(n), fmt.Sprint("staff", n), fmt.Sprint(5000+n)))
		}
		p = newPlatform(people...)
		var modules, leaves []string
		for m := range 74 {
			var names []string
			for i := range 43 {
				names = append(names, fmt.Sprintf("module%d.resource%d.get", m, i))
			}
			modules, leaves = append(modules, fmt.Sprintf("module%d.all", m)), append(leaves, names...)
			p.Install(fmt.Sprintf("mod-m%c%c-1.0.0", 'a'+m/26, 'a'+m%26), append(names, modules[m]+" > module0.resource0.get "+strings.Join(names, " "))...)
		}
		p.putSet("everything", "Everything", slices.Concat(modules, leaves)...)
		p.putSet("day", "Day shift", "night", "module1.all", "gone")
		p.putSet("night", "Night shift", "day")
		p.putUser(0, append(modules, "everything")...)
		for n := 1; n <= 10_000; n++ {
			p.putUser(n, "day")
		}
	})
	BeforeEach(func() { t = p.adminsTab() })
	AfterEach(func() { Expect(t.count("main *")).To(BeNumerically("<", readable)) })

	It("has an overview and a search", func() {
		t.open(p.at(""))
		t.shows("names in use 1 gonemissing Listed by Day shift")
		t.open(p.at("", "q", "resource"))
		t.shows("Permissions and sets 3,182", "Show 100 more of 3,172")
		t.fill("#search", "reader")
		t.shows("People 60", "There are more: add a word.")
		t.isSound("large-search")
	})

	It("opens an admin with 3,000 permissions, and draws only the shortest of many chains", func() {
		t.open(p.at("person", "id", UserID(0), "why", "module0.resource0.get"))
		t.shows("Effective permissions 3,257", "These are the 8 shortest chains")
		t.isSound("large-person")

		t.fill("main input", "module73.resource42")
		t.shows("Effective permissions 3,257 Title of module73.resource42.get module73.resource42.get Why?")
	})

	It("opens a set of 3,000, and shows more of it on demand", func() {
		t.open(p.at("permission", "name", "everything"))
		t.shows("Contains 3,256", "managed in Git, by Argo CD")
		t.click("Show 100 more of 3,241")
		t.shows("Show 100 more of 3,141")
		Expect(t.focused()).To(Equal("Title of module0.resource14.get"))
	})

	It("pages through 10,000 holders, and stops at a cycle", func() {
		t.open(p.at("permission", "name", "day"))
		t.shows("Held now by 10,000", "Page 1 of 400")
		t.click("Next")
		t.shows("Page 2 of 400", "STAFF26 Reader (staff26) Through a direct grant")

		t.click("Contains: Night shift")
		t.shows("Night shift night has 1 Day shift day cycle")
		t.isSound("large-set")
	})

	It("saves all 10,000 as CSV", func() {
		t.open(p.at("permission", "name", "night"))

		rows := readCSV(t.download("Download CSV"))
		Expect(rows).To(HaveLen(10_001))
		Expect(rows[1]).To(Equal([]string{UserID(1), "staff1", "STAFF1 Reader", "true", "night", "Night shift", "day", "", "", ""}))
	})

	It("compares the admin with a clerk", func() {
		t.open(p.at("compare", "a", "person:"+UserID(0), "b", "person:"+UserID(1)))
		t.shows("Only STAFF0 Reader has 3,212", "Only STAFF1 Reader has 2 Day shift day granted directly Night shift", "Both have 45")
		t.isSound("large-compare")
	})
})

func readCSV(file []byte) [][]string {
	return Must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(file, []byte("\uFEFF")))).ReadAll())
}
