// Package broker runs an embedded NATS server with JetStream. It knows nothing
// of queues: their clients make the streams, as they do on any other server.
package broker

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
)

// Options say where a broker listens and stores.
type Options struct {
	Listen string // HOST:PORT
	Store  string
	Token  string
	Notice func(message string)
}

// An AddressError is a refusal of Options.Listen.
type AddressError struct{ error }

// Run serves until ctx ends, and returns the context's error.
func Run(ctx context.Context, options Options) error {
	host, port, err := address(options.Listen, options.Token != "")
	if err != nil {
		return AddressError{err}
	}
	lock, err := lockStore(options.Store)
	if err != nil {
		return err
	}
	defer lock.Close() //nolint:errcheck // the lock ends with the process anyway

	s, err := server.NewServer(&server.Options{
		Host: host, Port: port, Authorization: options.Token, NoSigs: true,
		JetStream: true, StoreDir: options.Store,
		// A message is written before it is confirmed, so a kill loses none.
		// The sync is for a power cut.
		SyncInterval: time.Second,
		PingInterval: 10 * time.Second,
	})
	if err != nil {
		return err
	}
	log := logger{options.Notice, make(chan error, 1)}
	s.SetLogger(log, false, false)
	defer s.Shutdown()
	for s.Start(); !s.ReadyForConnections(50*time.Millisecond) && ctx.Err() == nil; {
		select {
		case err := <-log.fatal:
			return fmt.Errorf("the broker cannot start: %w; try another --listen or --store", err)
		default:
		}
	}
	if bound, ok := s.Addr().(*net.TCPAddr); ok {
		options.Notice(fmt.Sprintf("listening at nats://%s, with its store in %s", net.JoinHostPort(host, strconv.Itoa(bound.Port)), options.Store))
	}
	select {
	case err := <-log.fatal:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// address parses and checks where to listen. It looks up no name, since that
// might resolve otherwise when it is bound.
func address(listen string, hasToken bool) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(listen)
	number, badPort := strconv.ParseUint(digits, 10, 16)
	if err != nil || badPort != nil || strings.ContainsAny(host, "@/") {
		// Not quoted: it may be a client's URL, with a secret.
		return "", 0, errors.New("want a host and a port, such as 127.0.0.1:4222")
	}
	switch strings.ToLower(host) {
	case "":
		host = "0.0.0.0"
	case "localhost":
		host = "127.0.0.1"
	}
	if ip, _ := netip.ParseAddr(host); !ip.IsLoopback() && !hasToken {
		return "", 0, fmt.Errorf("%s is not a loopback address, so anyone who can reach it could ask and answer; "+
			"set a token with MREC_NATS_TOKEN or the setting nats_token", listen)
	}
	if number == 0 {
		return host, server.RANDOM_PORT, nil
	}
	return host, int(number), nil
}

// lockStore keeps out a second broker, which would corrupt the store.
func lockStore(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the store: %w; give another --store", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock the store: %w; give another --store", err)
	} else if !locked {
		return nil, fmt.Errorf("another broker uses the store %s; stop it, or give another --store", dir)
	}
	return lock, nil
}

// A logger passes on the server's warnings and errors alone.
type logger struct {
	notice func(string)
	fatal  chan error
}

func (l logger) Noticef(string, ...any)         {}
func (l logger) Debugf(string, ...any)          {}
func (l logger) Tracef(string, ...any)          {}
func (l logger) Errorf(format string, v ...any) { l.notice(fmt.Sprintf(format, v...)) }

func (l logger) Warnf(format string, v ...any) {
	// This one is advice on a configuration file, and there is none.
	if !strings.HasPrefix(format, "Plaintext passwords") {
		l.Errorf(format, v...)
	}
}

func (l logger) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}
