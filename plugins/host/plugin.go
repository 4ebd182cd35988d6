package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mrec-lab/mrec-lab/framework/child"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// A Plugin is a running plugin. It and its parts are safe for concurrent use.
type Plugin struct {
	// Name is the name of the plugin's file, less any .exe.
	Name string
	// SHA256 is the hash of that file, in hexadecimal.
	SHA256 string
	Parts  []Part

	file      file
	options   Options
	process   *process
	client    *plugin.Client
	rpc       wire.PluginClient
	session   *session
	instances atomic.Uint64

	life    context.Context // Err returns the cause of this context.
	endLife context.CancelCauseFunc
	ending  sync.Once
}

// open checks the pins and starts the plugin. The context bounds only the start.
func open(ctx context.Context, f file, dir string, options Options) (_ *Plugin, err error) {
	p := &Plugin{Name: nameOf(f.path), file: f, options: options}
	p.process = &process{
		spec:        child.Spec{Argv: []string{f.path}, Dir: dir, PathOnly: true},
		output:      &output{name: p.Name, to: options.Output, marked: make(chan struct{}, 1)},
		interrupted: make(chan struct{}),
	}
	if p.SHA256, err = hashOf(f.path); err == nil {
		err = p.checkPins()
	}
	if err != nil {
		return nil, p.fault(err)
	}
	p.life, p.endLife = context.WithCancelCause(context.Background())
	if err := p.start(ctx); err != nil {
		p.end(func() error { return err })
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return nil, p.Err()
	}
	return p, nil
}

func (p *Plugin) start(ctx context.Context) error {
	giveUp := sync.OnceFunc(func() { close(p.process.interrupted) })
	defer context.AfterFunc(ctx, giveUp)()
	var socketDir string
	// One connection is all it takes. With the socket gone, no end of the host can leave it behind.
	defer func() { _ = os.RemoveAll(socketDir) }()
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		VersionedPlugins: wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		StartTimeout:     math.MaxInt64, // Its timer would count the time spent suspended.
		SkipHostEnv:      true,          // Package child adds the host's environment.
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: socketRoot()},
		Logger:           hclog.NewNullLogger(),
		SyncStdout:       &stream{output: p.process.output},
		SyncStderr:       &stream{output: p.process.output, stderr: true},
		RunnerFunc: func(_ hclog.Logger, cmd *exec.Cmd, dir string) (runner.Runner, error) {
			socketDir, p.process.spec.Env = dir, cmd.Env
			return p.process, nil
		},
	})
	var timedOut atomic.Bool
	stop := child.AfterFunc(p.options.Timeout, func() {
		timedOut.Store(true)
		giveUp()
	})
	_, err := p.client.Start()
	stop()
	if err != nil {
		return p.fault(p.process.explain(err, timedOut.Load(), p.options.Timeout))
	}
	if err := p.connect(); err != nil {
		return p.fault(fmt.Errorf("it gave its handshake, but takes no connection: %w", err))
	}
	var description *wire.DescribeResponse
	err = p.call(ctx, "list its parts", func(ctx context.Context) (err error) {
		description, err = p.rpc.Describe(ctx, new(wire.DescribeRequest))
		return err
	})
	if err != nil {
		return err
	}
	p.Parts = decodeParts(description.Parts)
	return p.openSession()
}

func (p *Plugin) connect() error {
	// go-plugin would wait for a frozen process far longer.
	defer child.AfterFunc(p.options.Timeout, func() { p.process.end() })()
	protocol, err := p.client.Client()
	if err != nil {
		return err
	}
	rpc, err := protocol.Dispense(wire.Service)
	p.rpc, _ = rpc.(wire.PluginClient)
	return err
}

// socketRoot avoids a temporary folder whose path leaves no room for a socket's.
func socketRoot() string {
	root, err := filepath.Abs(os.TempDir())
	if runtime.GOOS != "windows" && (err != nil || len(root) > 60) {
		return "/tmp"
	}
	return root
}

// call makes a call that should not take long.
func (p *Plugin) call(ctx context.Context, what string, f func(context.Context) error) error {
	stop := child.AfterFunc(p.options.Timeout, func() { p.hang("did not " + what) })
	err := f(ctx)
	stop()
	return p.callError(ctx, err)
}

// callError explains an error of gRPC, which may be nil.
func (p *Plugin) callError(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case status.Code(err) == codes.Unimplemented:
		return p.fault(fmt.Errorf("it does not serve the protocol of mrec-lab: %s", status.Convert(err).Message()))
	case p.Err() != nil || status.Code(err) == codes.Unavailable || status.Code(err) == codes.Canceled:
		p.lost(err)
		return p.Err()
	}
	return p.fault(errors.New(status.Convert(err).Message()))
}

// fault adds the plugin's name and the tail of its standard error.
func (p *Plugin) fault(err error) error {
	return &Error{p.Name, fmt.Errorf("%w%s", err, p.process.lastWords())}
}

// lost ends a plugin whose connection broke.
func (p *Plugin) lost(err error) {
	p.end(func() error {
		if p.process.exitsSoon() {
			return p.fault(fmt.Errorf("it %v while it was in use", p.process.end()))
		}
		return p.fault(fmt.Errorf("it broke off the connection: %s", status.Convert(err).Message()))
	})
}

func (p *Plugin) hang(what string) {
	p.end(func() error {
		return p.fault(fmt.Errorf("it hangs: it %s within %v, and was ended; if it only needs more time, raise plugin_timeout", what, p.options.Timeout))
	})
}

// end ends the plugin for the first reason that comes, and returns when it is gone.
func (p *Plugin) end(reason func() error) {
	p.ending.Do(func() {
		p.endLife(reason())
		if p.process.child != nil {
			p.process.end()
		}
		p.client.Kill()
	})
}

// Err returns why the plugin's process has ended, or nil while it serves.
func (p *Plugin) Err() error { return context.Cause(p.life) }

// close asks the plugin to exit, and then ends it with all that it started.
func (p *Plugin) close() {
	p.end(func() error {
		closed := fmt.Errorf("plugin %s is closed", p.Name)
		p.endLife(closed) // This ends the session too.
		p.process.exitsSoon()
		return closed
	})
}
