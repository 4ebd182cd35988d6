package remote

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// A link is a connection to the broker, which mends itself for as long as it is open.
type link struct {
	conn     *nats.Conn
	broker   Config
	redactor *strings.Replacer

	mu      sync.Mutex
	notify  func(string)
	said    map[string]time.Time // the notices that are not to be repeated soon
	since   time.Time            // when the connection was last made, or a stream got a new leader
	renewed chan struct{}        // closed when that next happens
}

func dial(ctx context.Context, broker Config, name string, notify func(string)) (*link, error) {
	redactor, err := broker.redactor()
	if err != nil {
		return nil, err
	}
	options, err := broker.options()
	if err != nil {
		return nil, err
	}
	l := &link{broker: broker, redactor: redactor, notify: notify, said: map[string]time.Time{}, since: time.Now(), renewed: make(chan struct{})}
	l.conn, err = connect(ctx, strings.Join(broker.servers(), ","), append(options,
		nats.Name("mrec-lab "+name),
		nats.Timeout(requestLimit),
		nats.PingInterval(2*requestLimit),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(pause),
		nats.ReconnectJitter(pause/2, pause),
		nats.IgnoreAuthErrorAbort(),
		// A buffered message might be sent long after it was taken back.
		nats.ReconnectBufSize(-1),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { l.notice("lost the broker at %s; waiting for it to come back", broker) }),
		nats.ReconnectHandler(func(*nats.Conn) {
			l.renew()
			l.notice("the broker is back")
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { l.complain(err) }),
	))
	if err != nil {
		return nil, fmt.Errorf("cannot connect to the broker at %s: %s%s", broker, redactor.Replace(err.Error()), connectionCure(err))
	}
	return l, nil
}

// connect gives a broker that was started along with its client time to listen.
func connect(ctx context.Context, servers string, options []nats.Option) (*nats.Conn, error) {
	for start := time.Now(); ; {
		conn, err := handshake(servers, options)
		if !errors.Is(err, nats.ErrNoServers) || time.Since(start) > grace {
			return conn, err
		}
		if !sleep(ctx, pause) {
			return nil, context.Cause(ctx)
		}
	}
}

// handshake connects in either order. A server that wants TLS first (NATS's
// handshake_first) does not greet its client, and at length hangs up.
func handshake(servers string, options []nats.Option) (*nats.Conn, error) {
	silence := func(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, os.ErrDeadlineExceeded) }
	conn, err := nats.Connect(servers, options...)
	if !silence(err) {
		return conn, err
	}
	conn, second := nats.Connect(servers, append(slices.Clip(options), nats.TLSHandshakeFirst())...)
	if silence(second) || errors.As(second, new(tls.RecordHeaderError)) {
		return nil, err
	}
	return conn, second
}

func connectionCure(err error) string {
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		return "; check the token, password or credentials file"
	case errors.Is(err, nats.ErrNoServers), errors.As(err, new(*net.OpError)):
		return `; check the address, and that "mrec-lab broker" or a NATS server runs there`
	}
	return ""
}

// renew says that messages which are not stored may have been lost.
func (l *link) renew() {
	l.mu.Lock()
	defer l.mu.Unlock()
	close(l.renewed)
	l.since, l.renewed = time.Now(), make(chan struct{})
}

// epoch returns when the link was last renewed, and a channel that is closed when it is next.
func (l *link) epoch() (since time.Time, renewed <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.since, l.renewed
}

func (l *link) notice(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.notify != nil {
		l.notify(fmt.Sprintf(format, args...))
	}
}

// noticeOnce gives a notice, unless it was given a short while ago.
func (l *link) noticeOnce(text string) {
	l.mu.Lock()
	repeated := time.Since(l.said[text]) < reminder
	if !repeated {
		l.said[text] = time.Now()
	}
	l.mu.Unlock()
	if !repeated {
		l.notice("%s", text)
	}
}

// complain tells of a trouble that will be waited out.
func (l *link) complain(err error) {
	l.noticeOnce(fmt.Sprintf("trouble with the broker at %s: %s; still trying", l.broker, l.redactor.Replace(err.Error())))
}

func (l *link) close() {
	l.mu.Lock()
	l.notify = nil
	l.mu.Unlock()
	_ = l.conn.FlushTimeout(pingLimit) // what is lost here is redelivered
	l.conn.Close()
}
