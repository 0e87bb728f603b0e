package cli_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	. "github.com/folioperms/folio-perms/test/fixture"
)

var _ = DescribeTable("An endless device is refused", func(ctx SpecContext, command, cause string) {
	Expect(Run(ctx, "", append(strings.Fields(command), "/dev/zero")...)).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring("/dev/zero "+cause))))
},
	Entry(nil, "lint", "is past the limit of 256 MiB"),
	Entry(nil, "convert", "is past the limit of 8 MiB"),
	Entry(nil, "export --kubeconfig absent --skip-users", "is past the limit of 16 MiB"),
	Entry(nil, "export --kubeconfig", "is a device"),
)

var _ = DescribeTable("--skip-users is refused before the cluster is asked", func(ctx SpecContext, list, cause string) {
	Expect(Run(ctx, list, "export", "--kubeconfig", "absent", "--skip-users", "-")).To(And(HaveField("Code", 2), HaveField("Err", ContainSubstring(cause))))
},
	Entry("with a username", UserID(1)+"\npub-sub\n", `<stdin>:2: "pub-sub" is not a userId`),
	Entry("with nothing, as from a query that failed", "\n", "there is no userId to skip"),
)
