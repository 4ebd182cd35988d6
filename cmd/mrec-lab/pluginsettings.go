package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/script"
)

func init() {
	settings = append(settings,
		setting{key: "plugin_dirs", unset: strings.Join(defaultPluginDirs(), ""), apply: applyPluginDirs},
		setting{key: "plugin_pins", unset: "none", apply: applyPluginPins},
		setting{
			key: "plugin_timeout", unset: "30s",
			apply: func(o *script.Options, v settingValue) (err error) {
				o.Plugins.Timeout, err = v.duration()
				return err
			},
		},
		setting{
			key: "plugin_answer_timeout", unset: "none",
			apply: func(o *script.Options, v settingValue) (err error) {
				o.Plugins.AnswerTimeout, err = v.duration()
				return err
			},
		},
	)
}

func defaultPluginDirs() []string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return nil
	}
	return []string{filepath.Join(dir, "mrec-lab", "plugins")}
}

// items returns a list, or the items of a text in which they are parted by separator.
func (v settingValue) items(separator rune) (items []any) {
	switch raw := v.raw.(type) {
	case []any:
		return raw
	case string:
		for item := range strings.FieldsFuncSeq(raw, func(r rune) bool { return r == separator }) {
			items = append(items, item)
		}
		return items
	}
	return []any{v.raw}
}

// duration reads seconds, or a text such as 5m.
func (v settingValue) duration() (time.Duration, error) {
	d, ok := notation.ParseDuration(fmt.Sprint(v.raw))
	if !ok || d == 0 {
		return 0, fmt.Errorf("got %q, want a duration above zero: seconds, or a text such as 90s or 5m", fmt.Sprint(v.raw))
	}
	return d, nil
}

func applyPluginDirs(o *script.Options, v settingValue) error {
	o.Plugins.Folders = nil
	for _, item := range v.items(filepath.ListSeparator) {
		dir, _ := item.(string)
		if dir == "" {
			return fmt.Errorf("got %q, want the path of a folder, in quotes", fmt.Sprint(item))
		}
		o.Plugins.Folders = append(o.Plugins.Folders, v.resolve(dir))
	}
	return nil
}

var sha256Text = regexp.MustCompile(`^[[:xdigit:]]{64}$`)

// applyPluginPins takes a list, since viper would change the keys of a table.
func applyPluginPins(o *script.Options, v settingValue) error {
	for _, item := range v.items(',') {
		var pin host.Pin
		switch item := item.(type) {
		case string:
			pin.Plugin, pin.SHA256, _ = strings.Cut(strings.TrimSpace(item), "=")
		case map[string]any:
			if len(item) == 2 {
				pin.Plugin, _ = item["plugin"].(string)
				pin.SHA256, _ = item["sha256"].(string)
			}
		}
		if pin.Plugin == "" {
			return errors.New("want a list in which each item has a plugin and a sha256, or is written NAME=SHA256")
		}
		if !sha256Text.MatchString(pin.SHA256) {
			return fmt.Errorf(`the sha256 of %s must be a text of 64 hexadecimal digits, as "mrec-lab plugin check" prints it`, pin.Plugin)
		}
		if filepath.Base(pin.Plugin) != pin.Plugin {
			// Absolute, or ./x would become the name x.
			path, err := filepath.Abs(v.resolve(pin.Plugin))
			if err != nil {
				return err
			}
			pin.Plugin = path
		}
		o.Plugins.Pins = append(o.Plugins.Pins, pin)
	}
	return nil
}
