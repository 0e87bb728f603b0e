package controlplane

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
)

// ReservePort returns a loopback port for a program that is about to listen on it: the preferred one if that is free.
//
// A port that is merely free can be handed out again before the program has bound it. This one is left in
// TIME_WAIT, so that for about a minute it goes only to a listener that asks for it by number.
func ReservePort(ctx context.Context, preferred int) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(loopback, strconv.Itoa(preferred)))
	if err != nil && preferred != 0 {
		return ReservePort(ctx, 0)
	}
	if err == nil {
		err = errors.Join(hangUpOnce(ctx, listener), listener.Close())
	}
	if err != nil {
		return 0, fmt.Errorf("reserving a port on %s: %w", loopback, err)
	}
	return listener.Addr().(*net.TCPAddr).Port, nil
}

// hangUpOnce ends one connection from the listener's side, since the side that closes first is the one that waits.
func hangUpOnce(ctx context.Context, listener net.Listener) error {
	caller, err := new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	if err != nil {
		return err
	}
	accepted, err := listener.Accept()
	if err == nil {
		err = accepted.Close()
	}
	return errors.Join(err, caller.Close())
}
