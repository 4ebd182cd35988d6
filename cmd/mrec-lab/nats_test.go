package main

import (
	"context"
	"regexp"
	"sync"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mrec-lab/mrec-lab/cmd/mrec-lab/internal/broker"
)

func init() { testCommands["broker"] = startBroker }

// startBroker runs a broker until the test ends, with the token in its argument
// if there is one. It sets $BROKER to its address and $MREC_NATS to its URL.
func startBroker(ts *testscript.TestScript, _ bool, args []string) {
	var (
		ctx, stop = context.WithCancel(context.Background())
		running   sync.WaitGroup
		notices   = make(chan string, 1)
	)
	notice := func(message string) {
		select {
		case notices <- message:
		default:
		}
	}
	running.Go(func() {
		notice(broker.Run(ctx, broker.Options{Listen: "127.0.0.1:0", Store: ts.MkAbs(".store"), Token: append(args, "")[0], Notice: notice}).Error())
	})
	ts.Defer(func() { stop(); running.Wait() })
	first := <-notices
	match := listening.FindStringSubmatch(first)
	if match == nil {
		ts.Fatalf("broker: %s", first)
	}
	ts.Setenv("BROKER", match[1])
	ts.Setenv("MREC_NATS", "nats://"+match[1])
}

var listening = regexp.MustCompile(`listening at nats://(127\.0\.0\.1:\d+)`)
