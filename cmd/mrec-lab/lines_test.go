package main

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/script"
)

func TestLineEditor(t *testing.T) {
	const up, ctrlC, ctrlD = "\x1b[A", "\x03", "\x04"
	keys := "strategies.alg\t1()\r" + "\tle\t(x)\r" + "recognizers.\t\r" + "half" + ctrlC + up + up + "\r" + ctrlD
	var screen strings.Builder
	e := newLineEditor(&byteReader{ctx: t.Context(), r: strings.NewReader(keys)}, &screen, script.NewREPL(script.Options{}).Complete)
	for _, want := range []struct {
		line string
		err  error
	}{{"strategies.algorithm1()", nil}, {"    len(x)", nil}, {"recognizers.", nil}, {"", errLineDropped}, {"    len(x)", nil}, {"", io.EOF}} {
		if line, err := e.edit(); line != want.line || !errors.Is(err, want.err) {
			t.Errorf("got %q, %v; want %q, %v", line, err, want.line, want.err)
		}
	}
	if !strings.Contains(screen.String(), "custom  exhaustive  growing  hansel") {
		t.Errorf("Tab did not list the choices:\n%s", screen.String())
	}
}
