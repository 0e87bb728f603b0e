package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// load is a read to repeat against a server, rotating over its targets.
type load struct {
	url, tenant string
	targets     []string
}

// driver returns the requests a second that one round of a load reaches.
type driver func(context.Context, load) (float64, error)

// drive writes prepared requests to bare connections, since a slow client would flatter both sides.
func (b *bench) drive(ctx context.Context, l load) (float64, error) {
	host := strings.TrimPrefix(l.url, "http://")
	requests := make([][]byte, len(l.targets))
	for i, target := range l.targets {
		requests[i] = fmt.Appendf(nil, "GET %s HTTP/1.1\r\nHost: %s\r\nAccept: application/json\r\nX-Okapi-Tenant: %s\r\n\r\n", target, host, l.tenant)
	}
	var sent atomic.Int64
	start := time.Now()
	_, err := inParallel(ctx, clients, func(ctx context.Context, _ int) (err error) {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", host)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, conn.Close()) }()
		replies, scratch := bufio.NewReader(conn), make([]byte, 256<<10)
		for err == nil && time.Since(start) < b.round && ctx.Err() == nil {
			if _, err = conn.Write(requests[int(sent.Add(1))%len(requests)]); err == nil {
				err = discardReply(replies, scratch)
			}
		}
		return err
	})
	return float64(sent.Load()) / time.Since(start).Seconds(), errors.Join(err, ctx.Err())
}

func discardReply(replies *bufio.Reader, scratch []byte) error {
	response, err := http.ReadResponse(replies, nil)
	if err != nil {
		return err
	}
	for err == nil {
		_, err = response.Body.Read(scratch)
	}
	if !errors.Is(err, io.EOF) || response.StatusCode != http.StatusOK {
		return fmt.Errorf("a read failed with status %d: %w", response.StatusCode, err)
	}
	return response.Body.Close()
}

func (b *bench) canUseWrk() bool {
	_, err := exec.LookPath("wrk")
	return err == nil && b.round%time.Second == 0
}

const wrkScript = `
local requests, at = {}, 0
function init(args)
  for target in io.lines(args[1]) do requests[#requests + 1] = wrk.format("GET", target) end
end
function request()
  at = at % #requests + 1
  return requests[at]
end
`

var wrkRate = regexp.MustCompile(`Requests/sec:\s+([0-9.]+)`)

func (b *bench) driveWrk(ctx context.Context, l load) (float64, error) {
	script, targets := filepath.Join(b.dir, "rotate.lua"), filepath.Join(b.dir, "targets")
	if err := errors.Join(os.WriteFile(script, []byte(wrkScript), 0o600), os.WriteFile(targets, []byte(strings.Join(l.targets, "\n")), 0o600)); err != nil {
		return 0, err
	}
	out, err := exec.CommandContext(ctx, "wrk", "-t1", "-c"+strconv.Itoa(clients), "-d"+strconv.Itoa(int(b.round.Seconds())), "-s", script,
		"-H", "Accept: application/json", "-H", "X-Okapi-Tenant: "+l.tenant, l.url, "--", targets).CombinedOutput()
	match := wrkRate.FindSubmatch(out)
	if err != nil || match == nil || strings.Contains(string(out), "Non-2xx") {
		return 0, errors.Join(err, fmt.Errorf("wrk: %s", out))
	}
	return strconv.ParseFloat(string(match[1]), 64)
}
