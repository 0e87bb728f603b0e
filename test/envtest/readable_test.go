package envtest_test

import (
	"net/http"
	"regexp"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = Describe("export", func() {
	var l library
	shiftLead := UserID(900)
	BeforeEach(func() {
		l = newLibrary()
		l.Install("mod-a-1.0.0", "a.get")
		Expect(l.Call(http.MethodPost, "/perms/permissions", `{"id":"`+shiftLead+`","displayName":"Shift lead\nspec: {}","subPermissions":["a.get"]}`)).To(Answer(http.StatusCreated))
		l.PutSet("desk", shiftLead)
		l.CreateUser(ann, shiftLead)
	})

	It("--readable comments each UUID, and means the same", func() {
		gateway := StartGateway(http.NotFoundHandler(), Person(ann, "ann", ""))
		readable := l.export("--readable", "--url", gateway.URL, "--token-file", File("token", Token(bob, ReadsUsers)))

		Expect(readable).To(And(ContainSubstring("userId: "+ann+" # ann\n"), ContainSubstring("- "+shiftLead+` # "Shift lead\nspec: {}"`+"\n")))
		Expect(regexp.MustCompile(` # .*`).ReplaceAllString(readable, "")).To(Equal(l.export()))
	})

	It("--sets-only copies the sets to another tenant, also over one of the same name", func() {
		other := newLibrary()
		other.PutSet("desk")
		id := other.Permission("desk").ID

		plane.Kubectl(l.export("--sets-only"), "apply", "--server-side", "--force-conflicts", "-n", other.namespace, "-f", "-")

		Eventually(other.State).Should(ConsistOf("desk > "+shiftLead, shiftLead+" > a.get"))
		Expect(other.Permission("desk").ID).To(Equal(id))
	})
})
