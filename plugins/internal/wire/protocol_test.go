package wire

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/reflect/protoreflect"
)

var update = flag.Bool("update", false, "add to the pinned listing")

// listing has a line for each thing that a plugin built today relies on.
func listing() []string {
	file := File_mrec_plugin_proto
	lines := []string{fmt.Sprintf("handshake %s=%s, version %d", Handshake.MagicCookieKey, Handshake.MagicCookieValue, Version)}
	stream := map[bool]string{true: "stream "}
	for m := range each[protoreflect.MethodDescriptor](file.Services().Get(0).Methods()) {
		lines = append(lines, fmt.Sprintf("rpc %s(%s%s) %s%s", m.FullName(),
			stream[m.IsStreamingClient()], m.Input().Name(), stream[m.IsStreamingServer()], m.Output().Name()))
	}
	enums := slices.Collect(each[protoreflect.EnumDescriptor](file.Enums()))
	for m := range each[protoreflect.MessageDescriptor](file.Messages()) {
		enums = slices.AppendSeq(enums, each[protoreflect.EnumDescriptor](m.Enums()))
		for f := range each[protoreflect.FieldDescriptor](m.Fields()) {
			lines = append(lines, fmt.Sprintf("field %s.%s = %d, %s", m.Name(), f.Name(), f.Number(), typeOf(f)))
		}
	}
	for _, e := range enums {
		for v := range each[protoreflect.EnumValueDescriptor](e.Values()) {
			lines = append(lines, fmt.Sprintf("value %s.%s = %d", e.Name(), v.Name(), v.Number()))
		}
	}
	return lines
}

func each[T any](list interface {
	Len() int
	Get(int) T
},
) func(func(T) bool) {
	return func(yield func(T) bool) {
		for i := 0; i < list.Len() && yield(list.Get(i)); {
			i++
		}
	}
}

func typeOf(f protoreflect.FieldDescriptor) string {
	name := f.Kind().String()
	switch {
	case f.IsMap():
		return "map of " + typeOf(f.MapKey()) + " to " + typeOf(f.MapValue())
	case f.Message() != nil:
		name = string(f.Message().Name())
	case f.Enum() != nil:
		name = string(f.Enum().Name())
	}
	if f.IsList() {
		return "repeated " + name
	}
	return name
}

// A line of the listing is a promise, so -update only adds lines.
func TestVersion1IsKept(t *testing.T) {
	const path = "testdata/version1.txt"
	current := listing()
	pinned, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(pinned)) {
		if !slices.Contains(current, strings.TrimSpace(line)) {
			t.Fatalf("removed or changed, which breaks plugins that are already built: %s", line)
		}
	}
	text := strings.Join(current, "\n") + "\n"
	if *update {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(string(pinned), text); diff != "" {
		t.Errorf("to keep these for good, run go test ./plugins/internal/wire -update:\n%s", diff)
	}
}

func TestTheCodeIsOfTheProtoFile(t *testing.T) {
	source, err := os.ReadFile("../../mrec_plugin.proto")
	if err != nil {
		t.Fatal(err)
	}
	numbered := func(text string) []string {
		return slices.Sorted(slices.Values(regexp.MustCompile(`\w+ = \d+`).FindAllString(text, -1)))
	}
	if diff := cmp.Diff(numbered(string(source)), numbered(strings.Join(listing(), "\n"))); diff != "" {
		t.Errorf("run go generate ./plugins:\n%s", diff)
	}
}
