package remote

import (
	"context"
	"errors"
	"fmt"
	"net"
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

	mu        sync.Mutex
	notify    func(string)
	complaint string        // the latest, which is not repeated
	since     time.Time     // when the connection was last made
	renewed   chan struct{} // closed when it is next made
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
	l := &link{broker: broker, redactor: redactor, notify: notify, since: time.Now(), renewed: make(chan struct{})}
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
		nats.ReconnectHandler(func(*nats.Conn) { l.renew() }),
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
		conn, err := nats.Connect(servers, options...)
		if !errors.Is(err, nats.ErrNoServers) || time.Since(start) > grace {
			return conn, err
		}
		if !sleep(ctx, pause) {
			return nil, context.Cause(ctx)
		}
	}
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

func (l *link) renew() {
	l.mu.Lock()
	close(l.renewed)
	l.since, l.renewed, l.complaint = time.Now(), make(chan struct{}), ""
	l.mu.Unlock()
	l.notice("the broker is back")
}

// epoch returns when the connection was made, and a channel that is closed when it is made again.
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

// complain tells of a trouble that will be waited out.
func (l *link) complain(err error) {
	text := l.redactor.Replace(err.Error())
	l.mu.Lock()
	repeated := text == l.complaint
	l.complaint = text
	l.mu.Unlock()
	if !repeated {
		l.notice("trouble with the broker at %s: %s; still trying", l.broker, text)
	}
}

func (l *link) close() {
	l.mu.Lock()
	l.notify = nil
	l.mu.Unlock()
	_ = l.conn.FlushTimeout(pingLimit) // what is lost here is redelivered
	l.conn.Close()
}
