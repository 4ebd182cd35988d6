package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const maxSettingsBytes = 1 << 20

// readSettingsFile checks a file before viper sees it, since viper folds the
// case of keys, drops those with no value, and reads one YAML document of many.
func readSettingsFile(path string) (*viper.Viper, error) {
	text, err := textfile.Read(path, maxSettingsBytes)
	if err != nil {
		return nil, err
	}
	decode := decodeYAML
	if filepath.Ext(path) == ".toml" {
		decode = decodeTOML
	}
	values, err := decode(text)
	if err == nil {
		err = checkKeys(values)
	} else if before, _, found := strings.Cut(text, "\u00a0"); found {
		err = fmt.Errorf("%w; line %d has a non-breaking space, as text from a web page may, so type a plain one", err, 1+strings.Count(before, "\n"))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	v := viper.New()
	return v, v.MergeConfigMap(values)
}

func decodeTOML(text string) (values map[string]any, err error) {
	err = toml.Unmarshal([]byte(text), &values)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		err = fmt.Errorf("line %d: %w", line, err)
	}
	return values, err
}

func decodeYAML(text string) (values map[string]any, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return values, nil
		} else if err != nil {
			return nil, err
		}
		root := document.Content[0]
		switch {
		case root.ShortTag() == "!!null":
			continue
		case values != nil:
			return nil, fmt.Errorf("line %d: a second YAML document starts here; take out the --- so that there is one", document.Line)
		case root.Kind != yaml.MappingNode:
			return nil, fmt.Errorf(`line %d: want a setting on each line, with a space after the colon, as in "workers: 4"`, root.Line)
		}
		keepLeadingZeros(root)
		if err := root.Decode(&values); err != nil {
			return nil, err
		}
	}
}

var leadingZero = regexp.MustCompile(`^[-+]?0[\d_]+$`)

// keepLeadingZeros makes text of each number that YAML would take for octal, so
// that 010 means in a file what it means in a flag.
func keepLeadingZeros(n *yaml.Node) {
	if n.Kind == yaml.ScalarNode && leadingZero.MatchString(n.Value) {
		n.Tag = "!!str"
	}
	for _, child := range n.Content {
		keepLeadingZeros(child)
	}
}

func checkKeys(values map[string]any) error {
	var keys []string
	for _, s := range settings {
		keys = append(keys, s.key)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(keys, strings.ToLower(key)) {
			return fmt.Errorf("there is no setting %q; the settings are %s", key, strings.Join(keys, ", "))
		}
	}
	return checkCase(values)
}

// checkCase refuses two keys of one table that differ only in case, at any depth.
func checkCase(value any) error {
	items, _ := value.([]any)
	table, _ := value.(map[string]any)
	spelt := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if other, twice := spelt[strings.ToLower(key)]; twice {
			return fmt.Errorf("%s and %s are the same key, since case does not count; keep one", other, key)
		}
		spelt[strings.ToLower(key)] = key
		items = append(items, table[key])
	}
	for _, item := range items {
		if err := checkCase(item); err != nil {
			return err
		}
	}
	return nil
}
