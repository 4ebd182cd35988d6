//go:build unix

package host_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// programs are the plugins that the test binary becomes when it has their name.
var programs = map[string]func(){
	"good":   func() { plugins.Serve(goodParts()...) },
	"faulty": func() { plugins.Serve(faultyParts()...) },
	"chatty": func() {
		fmt.Println("hello")
		plugins.Serve(goodParts()...)
	},
	"stillborn": func() { panic("no config") },
	"twins":     func() { plugins.Serve(goodParts()[0], goodParts()[0]) },
	"future":    func() { serveRaw(2, func(*grpc.Server) {}) },
	"empty":     func() { serveRaw(1, func(*grpc.Server) {}) },
	"raw":       func() { serveRaw(1, func(s *grpc.Server) { wire.RegisterPluginServer(s, new(rawServer)) }) },
}

func recognizer(name string, r framework.CubeRecognizer) plugins.Part {
	return plugins.Recognizer{Name: name, New: func(plugins.Args) (framework.CubeRecognizer, error) { return r, nil }}
}

func recognizerFunc(name string, f framework.RecognizerFunc) plugins.Part { return recognizer(name, f) }

func strategy(name string, s framework.Strategy) plugins.Part {
	return plugins.Strategy{Name: name, New: func(plugins.Args) (framework.Strategy, error) { return s, nil }}
}

func splitter(name string, s framework.Splitter) plugins.Part {
	return plugins.Splitter{Name: name, New: func(plugins.Args) (framework.Splitter, error) { return s, nil }}
}

func oracle(name string, o framework.OracleFunc) plugins.Part {
	return plugins.Oracle{Name: name, New: func(framework.Grid, plugins.Args) (framework.Oracle, error) { return o, nil }}
}

func goodParts() []plugins.Part {
	return []plugins.Part{
		recognizer("hansel", recognizers.Hansel()),
		recognizerFunc("talker", func(ctx context.Context, cube *framework.CubeRun) error {
			fmt.Println("a print")
			log.New(os.Stderr, "", 0).Print("a log")
			fmt.Print("no line end")
			return recognizers.Hansel().RecognizeCube(ctx, cube)
		}),
		strategy("alekseev", strategies.Alekseev()),
		strategy("growing", strategies.Growing()),
		strategy("descent", strategies.Descent()),
		splitter("lower", splitters.Lower()),
		oracle("yes", func(context.Context, framework.Point) (bool, error) { return true, nil }),
		oracle("stop", func(context.Context, framework.Point) (bool, error) { return false, framework.ErrStop }),
		oracle("parent", func(context.Context, framework.Point) (bool, error) {
			helper := exec.Command("sleep", "600")
			err := helper.Start()
			fmt.Println("pids", os.Getpid(), helper.Process.Pid, "in", os.Getenv(plugin.EnvUnixSocketDir))
			return true, err
		}),
		plugins.Oracle{
			Name: "echo",
			Params: []plugins.Param{
				{Name: "n", Default: 0, Required: true}, {Name: "x", Default: 0.5}, {Name: "s", Default: "a"},
				{Name: "b", Default: false}, {Name: "list", Default: []any{}}, {Name: "free"},
			},
			New: newEcho,
		},
	}
}

// An echo has what it was given as its identity, and says yes to a full batch.
type echo struct{ given string }

func newEcho(g framework.Grid, a plugins.Args) (framework.Oracle, error) {
	var list []int
	err := a.Decode("list", &list)
	return echo{fmt.Sprintf("%s %d %.1f %s %t %v %v", framework.Format(g, g.Maxima()), a.Int("n"), a.Float("x"), a.String("s"), a.Bool("b"), list, a["free"])}, err
}

func (e echo) Describe() framework.Description {
	return framework.Description{Identity: e.given, Conventions: []string{"silence means no"}, Serial: true}
}

func (echo) BatchSize() int { return 3 }

func (echo) Close() error { return errors.New("echo is closed") }

func (echo) Ask(_ context.Context, points []framework.Point, answers []bool) error {
	for i := range points {
		answers[i] = len(points) == 3
	}
	return nil
}

type splitFunc func() []framework.Cube

func (f splitFunc) Split(context.Context, framework.Grid) (iter.Seq[framework.Cube], error) {
	return slices.Values(f()), nil
}

func faultyParts() []plugins.Part {
	faults := map[string]func() error{
		"panics":  func() error { panic("boom") },
		"crashes": func() error { go panic("boom"); select {} },
		"exits":   func() error { os.Exit(3); return nil },
		"hangs":   func() error { time.Sleep(time.Hour); return nil },
		"fails":   func() error { return errors.New("no licence") },
		"returns": func() error { return nil },
	}
	var parts []plugins.Part
	for name, fault := range faults {
		commit := func() error {
			fmt.Fprintln(os.Stderr, "last words")
			return fault()
		}
		parts = append(parts,
			recognizerFunc(name, func(context.Context, *framework.CubeRun) error { return commit() }),
			strategy(name, framework.StrategyFunc(func(context.Context, *framework.Run) error { return commit() })),
			splitter(name, splitFunc(func() []framework.Cube { _ = commit(); return nil })),
			oracle(name, func(context.Context, framework.Point) (bool, error) { return false, commit() }))
	}
	return append(parts, recognizerFunc("strays", func(ctx context.Context, cube *framework.CubeRun) error {
		fmt.Fprintln(os.Stderr, "last words")
		_, err := cube.Ask(ctx, 1<<cube.Dim())
		return err
	}))
}

func serveRaw(version int, register func(*grpc.Server)) {
	fmt.Fprintln(os.Stderr, "last words")
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig:  wire.Handshake,
		VersionedPlugins: map[int]plugin.PluginSet{version: wire.Plugins(register)[wire.Version]},
		GRPCServer:       plugin.DefaultGRPCServer,
	})
}

// A rawServer breaks the rules of the protocol, as the SDK cannot.
type rawServer struct {
	wire.UnimplementedPluginServer
	fault string
}

func (*rawServer) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	parts := []*wire.Part{{Kind: wire.Kind_ORACLE, Name: "mute"}}
	for _, name := range []string{"strays", "short", "blank", "floods", "repeats"} {
		parts = append(parts, &wire.Part{Kind: wire.Kind_RECOGNIZER, Name: name})
	}
	return &wire.DescribeResponse{Parts: parts}, nil
}

func (s *rawServer) Create(_ context.Context, request *wire.CreateRequest) (*wire.CreateResponse, error) {
	s.fault = request.Name
	return new(wire.CreateResponse), nil
}

func (*rawServer) Ask(context.Context, *wire.AskRequest) (*wire.AskResponse, error) {
	return new(wire.AskResponse), nil
}

func (s *rawServer) Session(stream grpc.BidiStreamingServer[wire.HostMessage, wire.PluginMessage]) error {
	defer os.Exit(0)
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		jobs := message.Jobs
		for _, answer := range message.Answers {
			time.Sleep(10 * time.Millisecond)
			jobs = append(jobs, &wire.Job{Id: answer.Job})
		}
		for _, job := range jobs {
			ask := func(levels ...uint32) *wire.Question {
				return &wire.Question{Job: job.Id, Points: []*wire.Point{{Levels: levels}}}
			}
			questions := map[string][]*wire.Question{
				"strays": {ask(0, 2)}, "short": {ask(0)}, "blank": {{Job: job.Id}}, "floods": {ask(0, 1), ask(1, 0), ask(1, 1)},
				"repeats": {ask(0, 1)},
			}
			if err := stream.Send(&wire.PluginMessage{Questions: questions[s.fault]}); err != nil {
				return err
			}
		}
	}
}
