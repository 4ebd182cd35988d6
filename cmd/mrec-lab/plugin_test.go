package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func init() {
	testPrograms["sound"], testPrograms["flawed"] = serveSound, serveFlawed
	testPrograms["suspending"] = serveSuspending
	testCommands["install"] = install
}

// install puts one of testPrograms into a folder.
func install(ts *testscript.TestScript, _ bool, args []string) {
	program, err := exec.LookPath(args[0])
	ts.Check(errors.Join(err, os.MkdirAll(ts.MkAbs(args[1]), 0o777)))
	ts.Check(os.Symlink(program, filepath.Join(ts.MkAbs(args[1]), filepath.Base(program))))
}

// condition is [pythongrpc]: whether the Python plugin can run. In CI it must.
func condition(name string) (bool, error) {
	if name != "pythongrpc" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return os.Getenv("CI") == "true" || exec.Command("/usr/bin/python3", "-c", "import grpc, google.protobuf").Run() == nil, nil
}

func serveSound() {
	plugins.Serve(
		plugins.Recognizer{
			Name: "hansel", Description: "The built-in one.",
			Params: []plugins.Param{{Name: "greeting", Description: "what to print"}},
			New: func(args plugins.Args) (framework.CubeRecognizer, error) {
				if args["greeting"] != nil {
					fmt.Printf("%#v\n", args["greeting"])
				}
				return recognizers.Hansel(), nil
			},
		},
		plugins.Strategy{
			Name: "limited", Params: []plugins.Param{{Name: "queries", Default: 0, Required: true}},
			New: func(args plugins.Args) (framework.Strategy, error) {
				return strategies.Limit(strategies.Alekseev(), args.Int("queries")), nil
			},
		},
		plugins.Splitter{Name: "lower", New: func(plugins.Args) (framework.Splitter, error) { return splitters.Lower(), nil }},
		plugins.Oracle{
			Name: "sum", Params: []plugins.Param{{Name: "above", Default: 3}},
			New: func(_ framework.Grid, args plugins.Args) (framework.Oracle, error) {
				return framework.Predicate(func(p framework.Point) bool { return p[0]+p[1] > args.Int("above") }), nil
			},
		})
}

func serveFlawed() {
	recognizer := func(name string, f framework.RecognizerFunc) plugins.Part {
		return plugins.Recognizer{Name: name, New: func(plugins.Args) (framework.CubeRecognizer, error) { return f, nil }}
	}
	// Each of these goes wrong on three axes, where 011 is yes and 100 no.
	onSome := func(fault func()) framework.RecognizerFunc {
		return func(ctx context.Context, cube *framework.CubeRun) error {
			if cube.Dim() == 3 {
				yes, _ := cube.Ask(ctx, 0b011)
				if also, err := cube.Ask(ctx, 0b100); yes && !also && err == nil {
					fault()
					return nil
				}
			}
			return recognizers.Hansel().RecognizeCube(ctx, cube)
		}
	}
	var busy atomic.Bool
	plugins.Serve(
		recognizer("quits", onSome(func() {})),
		recognizer("exits", onSome(func() { os.Exit(7) })),
		recognizer("selfish", func(ctx context.Context, cube *framework.CubeRun) error {
			if busy.Swap(true) {
				return errors.New("busy")
			}
			defer busy.Store(false)
			time.Sleep(10 * time.Millisecond)
			return recognizers.Hansel().RecognizeCube(ctx, cube)
		}),
		plugins.Strategy{Name: "brief", New: func(plugins.Args) (framework.Strategy, error) { return strategies.Limit(strategies.Alekseev(), 2), nil }},
		plugins.Splitter{Name: "upper", New: func(plugins.Args) (framework.Splitter, error) { return splitters.Upper(), nil }},
		plugins.Oracle{Name: "stuck", New: func(framework.Grid, plugins.Args) (framework.Oracle, error) {
			return framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
				helper := exec.Command("sleep", "600")
				err := helper.Start()
				if err == nil {
					fmt.Println("pids", os.Getpid(), helper.Process.Pid)
					err = helper.Wait()
				}
				return false, err
			}), nil
		}})
}

// serveSuspending offers an oracle that suspends its host, and answers meanwhile.
func serveSuspending() {
	plugins.Serve(plugins.Oracle{Name: "suspends", New: func(framework.Grid, plugins.Args) (framework.Oracle, error) {
		return framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
			return true, exec.Command("sh", "suspend.sh", strconv.Itoa(os.Getppid())).Run()
		}), nil
	}})
}
