package advice_test

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

var estimateNoise = advice.Cure{Option: "noise", Value: "auto"}

func flags(c advice.Cure) string { return fmt.Sprintf("--%s %v", c.Option, c.Value) }

func Example() {
	flaky := advice.New("flaky", "the test is flaky; run again with %s", advice.Cure{Option: "noise", Value: 0.05})
	err := fmt.Errorf("at n=3: %w", flaky.Err())

	fmt.Println(err)
	fmt.Println(advice.Text(err, func(c advice.Cure) string { return fmt.Sprintf("--%s %v", c.Option, c.Value) }))
	// Output:
	// at n=3: the test is flaky; run again with noise = 0.05
	// at n=3: the test is flaky; run again with --noise 0.05
}

func TestScriptSpellsEveryKindOfValue(t *testing.T) {
	sizes := framework.Levels("size", "S", 0.00001, true)
	reversed := func(a framework.Axis) advice.Cure {
		return advice.Cure{Option: advice.AxisOption, Value: advice.Reversed{Axis: a}}
	}
	var words []any
	for i := range 50 {
		words = append(words, fmt.Sprint("v", i))
	}
	for want, cure := range map[string]advice.Cure{
		`timeout`:        {Option: "timeout"},
		`on_timeout`:     {Option: "on_timeout", Value: []string{"no", "yes"}},
		`noise = "auto"`: estimateNoise,
		`noise = {"false_no": 0.8, "false_yes": 0}`: {Option: "noise", Value: map[string]float64{"false_yes": 0, "false_no": 0.8}},
		`recognize(..., keep_answers = True)`:       {Option: "keep_answers", Value: true, Function: "recognize"},
		`r"took (\S+)"`:                             {Option: "measure", Value: regexp.MustCompile(`took (\S+)`)},
		`exclude = lambda p: p["size"] == "S"`:      {Option: "exclude", Value: advice.Level{Axis: sizes, Key: "size"}},
		`exclude = lambda p: p[2] == 0.00001`:       {Option: "exclude", Value: advice.Level{Axis: sizes, Index: 1, Key: 2}},
		`mrec-lab journal forget FILE --skips`:      {Option: advice.ForgetOption, Value: "skips"},
		`run again to resume`:                       {Option: advice.ResumeOption},
		`contours(..., grades = [...])`:             {Option: "grades"},
		`"size": [True, 0.00001, "S"]`:              reversed(sizes),
		`"n": range(10, 0, -2)`:                     reversed(framework.Levels("n", 2, 4, 6, 8, 10)),
		`from v49 to v0`:                            reversed(framework.Levels("version", words...)),
	} {
		if got := advice.Script(cure); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// An opaque error wraps a cause, or none, and does not quote it.
type opaque struct{ cause error }

func (opaque) Error() string   { return "it failed" }
func (e opaque) Unwrap() error { return e.cause }

func TestTextSpellsTheCuresOfWrappedErrors(t *testing.T) {
	const output = `try noise = "auto", 100%s`
	err := advice.New("flaky", "try %s", estimateNoise).Err()
	for want, err := range map[string]error{
		"EOF":                        io.EOF,
		"a: b: try --noise auto (c)": fmt.Errorf("a: %w (c)", fmt.Errorf("b: %w", err)),
		"try --noise auto\nEOF\ntry --noise auto": errors.Join(err, io.EOF, err),
		"a: try --noise auto, or --verify 3":      advice.New("flaky", "%v, or %s", fmt.Errorf("a: %w", err), advice.Cure{Option: "verify", Value: 3}).Err(),
		"it failed\nit failed":                    errors.Join(opaque{err}, opaque{}),
		"try --noise auto; it printed " + output:  fmt.Errorf("%w; it printed %s", err, output),
		output + "; try --noise auto":             advice.New("flaky", "%s; %v", output, err).Err(),
	} {
		if got := advice.Text(err, flags); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := advice.Text(err, advice.Script); got != err.Error() {
			t.Errorf("for a script it is %q, want %q", got, err)
		}
	}
}

func TestAnErrorIsComparableAndWraps(t *testing.T) {
	finding := advice.New("cut short", "%v; try %s", io.EOF, estimateNoise)
	err := finding.Err()
	if !errors.Is(err, io.EOF) || !errors.Is(fmt.Errorf("a: %w", err), err) || errors.Is(err, finding.Err()) {
		t.Error("an error must be itself and its cause, and nothing else")
	}
}

type warner struct{}

func (warner) Warnings() []string { return []string{"100%s sure"} }

type finder struct{ warner }

func (finder) Findings() []advice.Finding {
	return []advice.Finding{advice.New("flaky", "try %s", estimateNoise)}
}

func TestOfPrefersFindingsToWarnings(t *testing.T) {
	for want, part := range map[string]any{"": nil, "100%s sure": warner{}, "try --noise auto": finder{}} {
		got := ""
		for _, f := range advice.Of(part) {
			got += f.Text(flags)
		}
		if got != want {
			t.Errorf("%T gives %q, want %q", part, got, want)
		}
	}
}
