package main

import (
	"errors"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/remote"
	"github.com/mrec-lab/mrec-lab/script"
)

func init() {
	settings = append(settings,
		setting{
			key: "nats", flag: true, unset: "none",
			usage: "meet workers at the broker with this `URL`, such as nats://127.0.0.1:4222",
			show:  func(text string) string { return remote.Config{URL: text}.String() },
			apply: func(o *script.Options, v settingValue) (err error) {
				if o.NATS.URL, err = v.text(); err != nil || o.NATS.URL == "" {
					return err
				}
				return o.NATS.Check()
			},
		},
		setting{
			key: "nats_token", unset: "none", show: hidden,
			apply: func(o *script.Options, v settingValue) error {
				token, ok := v.raw.(string)
				if !ok {
					return errors.New("want text; put the token in quotes") // 1.10 has become 1.1
				}
				o.NATS.Token = strings.TrimSpace(token)
				return nil
			},
		},
		natsFile("nats_creds", func(c *remote.Config) *string { return &c.Credentials }),
		natsFile("nats_ca", func(c *remote.Config) *string { return &c.CA }),
		natsFile("nats_cert", func(c *remote.Config) *string { return &c.Cert }),
		natsFile("nats_key", func(c *remote.Config) *string { return &c.Key }),
	)
}

// natsFile returns a setting that is the path of a file.
func natsFile(key string, field func(*remote.Config) *string) setting {
	return setting{
		key: key, unset: "none",
		apply: func(o *script.Options, v settingValue) error {
			path, err := v.text()
			if strings.Contains(path, "-----") {
				return errors.New("want the path of a file, not its contents") // which would show in errors
			}
			*field(&o.NATS) = v.resolve(path)
			return err
		},
	}
}
