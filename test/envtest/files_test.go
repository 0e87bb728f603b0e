package envtest_test

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

const exportLedger = ".folio-perms-export"

// workFolder is a folder of one spec.
type workFolder string

func (f workFolder) path(name string) string { return filepath.Join(string(f), name) }

func (f workFolder) read(name string) string { return string(Must(os.ReadFile(f.path(name)))) }

func (f workFolder) write(name, content string) {
	GinkgoHelper()
	Expect(os.WriteFile(f.path(name), []byte(content), 0o600)).To(Succeed())
}

func (f workFolder) contents() map[string]string {
	contents := map[string]string{}
	for _, entry := range Must(os.ReadDir(string(f))) {
		contents[entry.Name()] = f.read(entry.Name())
	}
	return contents
}

var _ = Describe("Files", func() {
	var l library
	var folder workFolder
	BeforeEach(func() {
		l, folder = newLibrary(), workFolder(GinkgoT().TempDir())
		l.PutSet("desk")
		l.PutSet("gone")
		l.CreateUser(ann, "desk")
	})

	for _, format := range []string{"yaml", "json"} {
		Describe("that export writes as "+format, func() {
			desk, gone := "permission-desk."+format, "permission-gone."+format
			export := func(ctx context.Context, from library, flags ...string) Result {
				return from.run(ctx, "", append([]string{"export", "--dir", string(folder), "-o", format}, flags...)...)
			}
			BeforeEach(func(ctx SpecContext) {
				export(ctx, l).Succeeded()
				Expect(l.TryDeleteSet("gone")).To(Answer(http.StatusNoContent))
			})

			It("are pruned, whatever their line ends, while those of people are kept and named", func(ctx SpecContext) {
				folder.write("permission-copy."+format, strings.ReplaceAll(folder.read(gone), "gone", "copy"))
				folder.write("night.yaml", SetManifest("night"))
				folder.write("values.yaml", "a: b")
				folder.write(gone, strings.ReplaceAll(folder.read(gone), "\n", "\r\n"))
				result := export(ctx, l, "--prune")
				Expect(result.Err).To(And(ContainSubstring("Deleted "+folder.path(gone)), Not(ContainSubstring("values")),
					ContainSubstring("kept "+folder.path("night.yaml")), ContainSubstring("kept "+folder.path("permission-copy."))))
				Expect(folder.contents()).To(And(HaveLen(6), Not(HaveKey(gone))))
			})

			It("are kept or replaced with a warning once they are edited", func(ctx SpecContext) {
				exported := folder.read(desk)
				for _, name := range []string{desk, gone} {
					folder.write(name, strings.Replace(folder.read(name), "true", "false", 1))
				}
				Expect(export(ctx, l, "--prune").Err).To(And(ContainSubstring("replaced "+folder.path(desk)), ContainSubstring("kept "+folder.path(gone))))
				Expect(folder.contents()).To(And(HaveKeyWithValue(desk, exported), HaveKey(gone)))

				folder.write(desk, "\n"+exported)
				Expect(export(ctx, l, "--prune").Err).To(And(Not(ContainSubstring(desk)), ContainSubstring("kept "+folder.path(gone))))
				Expect(folder.read(desk)).To(Equal("\n" + exported))
			})

			It("never take the place of a hand-written one", func(ctx SpecContext) {
				night := "permission-night." + format
				l.apply(SetManifest("night"))
				folder.write(night, SetManifest("day"))
				before := folder.contents()
				Expect(export(ctx, l, "--prune")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("would overwrite "+folder.path(night)))))
				Expect(folder.contents()).To(Equal(before))

				folder.write(night, SetManifest("night"))
				Expect(export(ctx, l, "--prune")).To(And(HaveField("Code", 0), HaveField("Err", ContainSubstring("kept "+folder.path(night)))))
				Expect(folder.read(night)).To(Equal(SetManifest("night")))
			})

			It("are safe from another tenant's export, with or without the ledger", func(ctx SpecContext) {
				other := newLibrary()
				other.PutSet("desk")
				for _, ledger := range []bool{true, false} {
					if !ledger {
						Expect(os.Remove(folder.path(exportLedger))).To(Succeed())
					}
					before := folder.contents()
					Expect(export(ctx, other, "--prune")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("check --tenant"))))
					Expect(folder.contents()).To(Equal(before))
				}
			})

			It("are pruned in a folder that had no ledger, also by a later export", func(ctx SpecContext) {
				Expect(os.Remove(folder.path(exportLedger))).To(Succeed())
				folder.write("permission-night.yaml", SetManifest("night"))
				Expect(export(ctx, l).Err).To(ContainSubstring(gone + " is not part of this export, and --prune would delete it"))
				export(ctx, l, "--prune").Succeeded()
				Expect(folder.contents()).To(And(Not(HaveKey(gone)), HaveKey("permission-night.yaml")))
			})

			It("are left alone if the ledger has a merge conflict", func(ctx SpecContext) {
				folder.write(exportLedger, "<<<<<<< HEAD\n"+folder.read(exportLedger))
				Expect(export(ctx, l, "--prune")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring(exportLedger+":1: expected"))))
				Expect(folder.contents()).To(HaveKey(gone))
			})

			It("pass lint and diff, and make the same objects in another tenant", func(ctx SpecContext) {
				export(ctx, l, "--prune").Succeeded()
				Run(ctx, "", "lint", "--strict", string(folder)).Succeeded()
				l.run(ctx, "", "diff", "--exit-code", string(folder)).Succeeded()
				other := newLibrary()
				other.kubectl("apply", "-f", string(folder))
				Expect(other.run(ctx, "", "export").Succeeded()).To(Equal(l.run(ctx, "", "export").Succeeded()))
			})

			It("lose the users of --skip-users", func(ctx SpecContext) {
				l.CreateUser(bob, "desk")
				result := export(ctx, l, "--prune", "--skip-users", File("system.txt", "# modules\r\n\""+ann+"\"\r\n\r\n"+cat+" # pub-sub"))
				Expect(result.Err).To(ContainSubstring(`1 userId that the tenant lacks: "` + cat))
				Expect(folder.contents()).To(And(ContainElement(ContainSubstring(bob)), Not(ContainElement(ContainSubstring(ann)))))
			})
		})
	}

	It("give diff a module's own, and no stray ones", func(ctx SpecContext) {
		l.Install("mod-a-1.0.0", "a.get")
		l.Install("mod-b-1.0.0", "b.get")
		l.CreateUser(bob, "a.get", "b.get")
		folder.write("descriptor.json", `{"id": "mod-a-2.0.0", "provides": []}`)
		folder.write("install.json", `[{"id": "mod-b-2.0.0", "action": "enable"}]`)
		folder.write("modules.json", `[{"id": "mod-b-2.0.0", "name": "B"}]`)
		folder.write("package.json", `{"name": "tools", "version": "1.0.0"}`)
		folder.write("values.yaml", "id: b\nperms: 420\nstripes: {replicas: 2}\nprovides: [web]\npermissionSets: [admin]")
		Expect(l.run(ctx, "", "diff", string(folder), "-o", "json").Succeeded()).To(MatchRegexp(`"deprecated": \[\s*"a.get"\s*\]`))
	})

	It("show in diff as a loss once a kustomization leaves them out", func(ctx SpecContext) {
		l.declare(UserManifest("bob", bob, "desk"))
		folder.write("bob.yaml", UserManifest("bob", bob, "desk"))
		folder.write("night.yaml", SetManifest("night"))
		folder.write("kustomization.yaml", "resources: [night.yaml, bob.yaml]")
		l.run(ctx, "", "diff", string(folder), "--prune", "--exit-code").Succeeded()
		folder.write("kustomization.yaml", "resources: [night.yaml]")
		Expect(l.run(ctx, "", "diff", string(folder), "--prune").Succeeded()).To(ContainSubstring(bob + "\n  - desk\n"))
	})

	It("have a limit if they hold a token", func(ctx SpecContext) {
		Expect(Run(ctx, "", "can-i", ann, "desk", "--url", l.URL, "--tenant", l.Tenant, "--token-file", "/dev/zero")).
			To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("/dev/zero is past the limit of 1 MiB"))))
	})

	It("apply over what REST and Okapi wrote, by each command that the help and the manual print", func(ctx SpecContext) {
		printed := Run(ctx, "", "convert", "--help").Succeeded() + Run(ctx, "", "export", "--help").Succeeded() + string(Must(os.ReadFile(Path("docs/commands.md"))))
		commands := regexp.MustCompile(`kubectl (apply.*) -n folio-diku -f`).FindAllStringSubmatch(printed, -1)
		Expect(len(commands)).To(BeNumerically(">=", 4))
		for _, command := range commands {
			into := newLibrary()
			into.Install("mod-a-1.0.0", "a.get", "a.put")
			into.CreateUser(ann, "a.get")
			edited := strings.Replace(into.run(ctx, "", "export").Succeeded(), "- a.get", "- a.put", 1)
			plane.Kubectl(edited+ModuleManifest("mod-a-2.0.0", "a.put"), append(strings.Fields(command[1]), "-n", into.namespace, "-f", "-")...)
			Eventually(into.Granted).WithArguments(ann).Should(ConsistOf("a.put"))
		}
	})
})
