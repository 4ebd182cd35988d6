package notation

import (
	"math/big"
	"slices"
	"testing"
	"time"
)

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "1.1": 1100 * time.Millisecond, "90s": 90 * time.Second, "1h 30m": 90 * time.Minute,
		"2d": 48 * time.Hour, "1.5d6h": 42 * time.Hour, "1e-12": 1, "1e300": 100 * 365 * 24 * time.Hour,
	} {
		if got, ok := ParseDuration(text); !ok || got != want {
			t.Errorf("ParseDuration(%q) = %v, %v, want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "d", "-1", "-5m", "NaN", "2 weeks", "2d5"} {
		if got, ok := ParseDuration(text); ok {
			t.Errorf("ParseDuration(%q) = %v, want a refusal", text, got)
		}
	}
}

func TestWriting(t *testing.T) {
	got := []string{Count(999), Count(-123456), Count(big.NewInt(1e9)), Plural(1, "call"), Plural(1200, "call"), JSON("a<b")}
	got = slices.Concat(got, Align([]string{"日本", "a"}, true), Align([]string{"ab", "a"}, false))
	want := []string{"999", "-123,456", "1,000,000,000", "1 call", "1,200 calls", `"a<b"`, "日本", "   a", "ab", "a "}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPercent(t *testing.T) {
	for share, want := range map[float64][2]string{
		0:       {"0%", "under 0.1%"},
		0.0005:  {"under 0.1%", "under 0.1%"},
		0.6259:  {"62.5%", "about 62.5%"},
		0.99999: {"99.9%", "about 99.9%"},
		1:       {"100%", "nearly 100%"},
	} {
		if got := [2]string{Percent(share, true), Percent(share, false)}; got != want {
			t.Errorf("%v is %q, want %q", share, got, want)
		}
	}
}
