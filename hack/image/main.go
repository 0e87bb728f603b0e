// Command image packs static binaries into a container image, and writes it to a file or a registry. It needs no container engine.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/spf13/pflag"
)

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	flags := pflag.NewFlagSet("image", pflag.ContinueOnError)
	version := flags.String("version", "", "the version for the labels, and the default tag")
	binaries := flags.StringToString("binary", nil, "ARCH=PATH of a Linux binary, once for each architecture")
	file := flags.String("file", "", "write an OCI archive here")
	target := flags.String("push", "", "push to REGISTRY/REPOSITORY[:TAG], with the login that Docker or Podman has stored")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *version == "" || len(*binaries) == 0 || (*file == "") == (*target == "") || flags.NArg() > 0 {
		return errors.New("give --version, --binary, and either --file or --push:\n" + flags.FlagUsages())
	}
	index, err := buildIndex(*version, *binaries)
	if err != nil {
		return err
	}
	digest, err := index.Digest()
	if err != nil {
		return err
	}
	place := *file
	if *target != "" {
		place, err = push(ctx, index, *target, *version)
	} else {
		err = writeArchive(index, *file, *version)
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(out, place, digest)
	return err
}
