// Command folio-perms is FOLIO's permissions service as a Kubernetes operator, and its tools.
package main

import (
	"os"

	"github.com/folioperms/folio-perms/internal/cli"
)

func main() {
	os.Exit(cli.Main())
}
