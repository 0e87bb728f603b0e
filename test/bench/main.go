// Command bench measures the service against two baselines taken in the same run: a bare net/http
// handler for reads, and the API server alone for writes. It prints Markdown.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"
	"k8s.io/klog/v2"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"
)

const clients = 16

type settings struct {
	binary, url, profile string
	corpus, parts        []string
	patrons              []int
	staff, huge          int
	// batch is how many users one round of writes creates, or grants a set to.
	batch           int
	copies, tenants int
	rounds          int
	round           time.Duration
	modules         int
	quick           bool
}

func main() {
	log.SetFlags(log.Ltime)
	ctrllog.SetLogger(klog.Background())
	s := settings{staff: 200, batch: 1000, copies: 10}
	pflag.StringVar(&s.binary, "binary", "bin/folio-perms", "the program to measure")
	pflag.StringVar(&s.url, "url", "", "measure the server at this address instead, such as mod-permissions; it gets a throw-away tenant")
	pflag.StringSliceVar(&s.corpus, "corpus", nil, "folders of /_/tenantpermissions bodies; a later file replaces one of the same name (default a generated catalogue)")
	pflag.StringSliceVar(&s.parts, "parts", []string{"install", "users", "catalogue", "rules", "packing", "million", "consortium", "packed-consortium"}, "what to measure")
	pflag.IntSliceVar(&s.patrons, "patrons", []int{10_000, 100_000}, "numbers of patron records to measure at")
	pflag.IntVar(&s.huge, "million", 1_000_000, "patrons in the part of that name")
	pflag.IntVar(&s.tenants, "tenants", 40, "size of the consortium")
	pflag.IntVar(&s.rounds, "rounds", 5, "rounds of each short measurement, of which the median counts")
	pflag.DurationVar(&s.round, "round", 2*time.Second, "length of a round; wrk is used too if it is installed and this is whole seconds")
	pflag.StringVar(&s.profile, "pprof", "", "address for the operator's /debug/pprof")
	quick := pflag.Bool("quick", false, "only check that the benchmark runs, at a size whose figures mean nothing")
	floor := pflag.String("floor", "", "serve the replies in this file at --listen; the benchmark starts itself so")
	listen := pflag.String("listen", "", "see --floor")
	pflag.Parse()
	if *quick {
		s.huge, s.quick = 300, true
		s.patrons, s.staff, s.batch, s.copies, s.tenants, s.rounds, s.round, s.modules = []int{50, 100}, 10, 20, 2, 2, 1, 50*time.Millisecond, 4
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var err error
	if *floor != "" {
		err = serveFloor(ctx, *floor, *listen)
	} else {
		err = s.run(ctx)
	}
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context) (err error) {
	if s.rounds < 1 || len(s.patrons) == 0 {
		return errors.New("--rounds must be at least 1, and --patrons needs a number")
	}
	before := 0
	for _, patrons := range s.patrons {
		if patrons <= before+s.rounds*s.batch {
			return fmt.Errorf("--patrons must rise in steps of more than %d, which the rounds take", s.rounds*s.batch)
		}
		before = patrons
	}
	b := &bench{settings: s}
	if b.catalogue, err = loadCatalogue(s.corpus, s.modules); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "folio-perms-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()

	fmt.Printf("%d modules, %d permissions; %d cores, %s/%s, %s; %d clients\n",
		len(b.catalogue), len(b.catalogue.permissions()), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version(), clients)
	return b.runParts(ctx)
}

func (b *bench) runParts(ctx context.Context) error {
	for _, part := range b.parts {
		var run func(context.Context) error
		needsPlane := true
		switch part {
		case "install":
			run, needsPlane = b.reportInstall, false
		case "users":
			run, needsPlane = b.growUsers, false
		case "catalogue":
			run, needsPlane = b.growCatalogue, false
		case "packing":
			run = b.comparePacking
		case "rules":
			run = b.compareRules
		case "million":
			run = b.growHuge
		case "consortium":
			run = func(ctx context.Context) error { return b.growConsortium(ctx, "") }
		case "packed-consortium":
			run = func(ctx context.Context) error { return b.growConsortium(ctx, packAll) }
		default:
			return fmt.Errorf("%s: no such part", part)
		}
		if needsPlane && b.url != "" {
			continue
		}
		if err := run(ctx); err != nil {
			return fmt.Errorf("%s: %w", part, err)
		}
	}
	return nil
}

type bench struct {
	settings
	catalogue catalogue
	dir       string
}

func table(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func note(format string, args ...any) { fmt.Printf("\n"+format+"\n", args...) }

func whole(f float64) string { return fmt.Sprintf("%.0f", f) }
