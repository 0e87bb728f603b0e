// Command controlplane prints the folder with etcd, kube-apiserver and kubectl, and builds them first if need be.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/folioperms/folio-perms/internal/cli/controlplane"
)

func main() {
	dir, err := controlplane.Binaries(context.Background(), os.Stderr)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dir)
}
