package operator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
)

// listenForPeers opens the peer port, and returns the address at which other replicas reach it.
func listenForPeers(ctx context.Context, listen, apiServer string) (net.Listener, string, error) {
	host, port, err := net.SplitHostPort(cmp.Or(listen, ":0"))
	if err != nil {
		return nil, "", err
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		if host, err = localAddressTowards(ctx, apiServer); err != nil {
			return nil, "", fmt.Errorf("finding this replica's address (set --peer-listen): %w", err)
		}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, "", err
	}
	return listener, listener.Addr().String(), nil
}

// localAddressTowards returns the IP from which this host reaches the API server: a pod's own, or loopback. It sends nothing.
func localAddressTowards(ctx context.Context, apiServer string) (string, error) {
	if !strings.Contains(apiServer, "://") {
		apiServer = "https://" + apiServer
	}
	target, err := url.Parse(apiServer)
	if err != nil {
		return "", err
	}
	conn, err := new(net.Dialer).DialContext(ctx, "udp", net.JoinHostPort(target.Hostname(), cmp.Or(target.Port(), "443")))
	if err != nil {
		return "", err
	}
	host, _, err := net.SplitHostPort(conn.LocalAddr().String())
	return host, errors.Join(err, conn.Close())
}
