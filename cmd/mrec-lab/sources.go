package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/viper"

	"github.com/mrec-lab/mrec-lab/script"
)

// A layer is one source of settings. Each has a viper of its own, since a
// merged one cannot tell where a value came from.
type layer struct {
	values *viper.Viper
	source func(setting) string
	dir    string
}

// loadOptions returns the settings in force for cmd, and its streams.
func loadOptions(cmd *cobra.Command) (script.Options, error) {
	opts, _, err := loadSettings(cmd)
	return opts, err
}

// loadSettings is loadOptions that also returns the values that were set, by key.
func loadSettings(cmd *cobra.Command) (script.Options, map[string]settingValue, error) {
	opts := script.Options{
		Version: buildVersion(),
		Stdin:   cmd.InOrStdin(),
		Stdout:  cmd.OutOrStdout(),
		Stderr:  cmd.ErrOrStderr(),
	}
	opts.Plugins.Folders = defaultPluginDirs()
	layers, err := readLayers(cmd)
	if err != nil {
		return opts, nil, usageError{err}
	}
	values := map[string]settingValue{}
	for _, s := range settings {
		i := slices.IndexFunc(layers, func(l layer) bool { return l.values.IsSet(s.key) })
		if i < 0 {
			continue
		}
		v := settingValue{raw: layers[i].values.Get(s.key), source: layers[i].source(s), dir: layers[i].dir}
		if err := s.apply(&opts, v); err != nil {
			if v.dir != "" {
				err = fmt.Errorf("%s: %w", s.key, err)
			}
			return opts, nil, usageError{fmt.Errorf("%s: %w", v.source, err)}
		}
		values[s.key] = v
	}
	return opts, values, nil
}

// readLayers returns the sources of settings, strongest first.
func readLayers(cmd *cobra.Command) ([]layer, error) {
	flags, env := viper.New(), viper.New()
	for _, s := range settings {
		if f := cmd.Flags().Lookup(s.flagName()); f != nil && s.flag {
			if err := flags.BindPFlag(s.key, f); err != nil {
				return nil, err
			}
		}
		if err := env.BindEnv(s.key, s.variable()); err != nil {
			return nil, err
		}
	}
	layers := []layer{
		{values: flags, source: func(s setting) string { return "--" + s.flagName() }},
		{values: env, source: setting.variable},
	}
	for _, dir := range settingsDirs() {
		path, err := findSettingsFile(dir)
		if err != nil {
			return nil, err
		}
		if path == "" {
			continue
		}
		values, err := readSettingsFile(path)
		if err != nil {
			return nil, err
		}
		layers = append(layers, layer{values, func(setting) string { return path }, dir})
	}
	return layers, nil
}

// settingsDirs returns the folders that may hold a settings file, strongest first.
func settingsDirs() []string {
	if dir, err := os.UserConfigDir(); err == nil {
		return []string{".", filepath.Join(dir, "mrec-lab")}
	}
	return []string{"."}
}

// findSettingsFile does not use viper's search, which would take the mrec-lab
// binary for a settings file.
func findSettingsFile(dir string) (found string, err error) {
	for _, name := range []string{"mrec-lab.yaml", "mrec-lab.yml", "mrec-lab.toml"} {
		path := filepath.Join(dir, name)
		if _, err := os.Stat(path); err != nil {
			continue
		}
		if found != "" {
			return "", fmt.Errorf("both %s and %s hold settings; keep one", found, path)
		}
		found = path
	}
	return found, nil
}
