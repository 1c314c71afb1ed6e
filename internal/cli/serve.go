package cli

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"strings"

	"github.com/hoare-imp/hoare/internal/playground"
	"github.com/hoare-imp/hoare/internal/report"
)

type serveCmd struct {
	Listen    string      `default:"127.0.0.1:1969" placeholder:"[HOST:]PORT" help:"Where to listen; port 0 is any free one (default: 127.0.0.1:1969)."`
	AllowHost []string    `placeholder:"NAME" help:"Also answer to this host name; may be repeated."`
	Solver    solverFlags `embed:""`
}

func (*serveCmd) Help() string {
	return `The page verifies as you type, steps through runs and draws proofs. It needs no network, and unless --listen names another host, only this computer can reach it. Ctrl-C stops it.

Examples:

  hoare serve
  hoare serve --listen 8080
  hoare serve --listen 0.0.0.0:1969 --allow-host lab.example.edu --timeout 10s`
}

func (c *serveCmd) run(ctx context.Context, e *env) status {
	host, listener, err := c.listen(ctx)
	if err != nil {
		return e.fail(err)
	}
	defer listener.Close()
	server, err := playground.New(ctx, playground.Config{
		Solver: c.Solver.Solver, Jobs: c.Solver.jobs(), Timeout: c.Solver.Timeout,
		Hosts: append(c.AllowHost, host), Log: log.New(e.stderr, "hoare: ", 0),
	})
	if err != nil {
		return e.fail(err)
	}
	defer server.Close()

	address := *listener.Addr().(*net.TCPAddr)
	if !address.IP.IsLoopback() {
		fmt.Fprintf(e.stderr, "hoare: %s whoever can reach this computer can use the playground, and its processors\n",
			e.errStyle.Paint(report.Caution, "warning:"))
	}
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	fmt.Fprintf(e.stdout, "The playground is at %s (Ctrl-C stops it)\n", e.style.Paint(report.Strong, "http://"+address.String()+"/"))
	return e.fail(server.Serve(ctx, listener))
}

// listen takes a missing host for loopback: all networks must be asked for by name.
func (c *serveCmd) listen(ctx context.Context) (host string, listener net.Listener, err error) {
	address := c.Listen
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" || strings.Trim(port, "0123456789") != "" {
		return "", nil, usagef("--listen %s names no port\nwrite a port or HOST:PORT, as in 8080 or 127.0.0.1:8080", c.Listen)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	address = net.JoinHostPort(host, port)
	listener, err = new(net.ListenConfig).Listen(ctx, "tcp", address)
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return "", nil, usagef("cannot listen on %s: %w\nchoose another port with --listen; 0 is any free one", address, failure.Err)
	}
	return host, listener, err
}
