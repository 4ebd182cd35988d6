package remote

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
)

// A Config says how to reach a broker. No error or notice shows its secrets.
type Config struct {
	// URL is a server's address, such as nats://127.0.0.1:4222, or several with
	// commas between. It may hold a token, or a user and a password.
	URL string
	// Token is the server's token, if the URL has none.
	Token string
	// Credentials is the path of a NATS credentials file.
	Credentials string
	// CA is the path of the certificates that vouch for the server, if they are
	// not the system's. Cert and Key are the paths of the client's own. All are
	// PEM files, and any of them makes TLS a must.
	CA, Cert, Key string
}

const hidden = "(hidden)"

var (
	scheme = regexp.MustCompile(`^[a-zA-Z]+://`)
	// A comma alone might be part of a password.
	nextServer = regexp.MustCompile(`,\s*(?:nats|tls|wss?)://`)
)

// String returns the URL without its secrets, even if it is malformed.
func (c Config) String() string {
	var shown []string
	for _, server := range c.servers() {
		prefix := scheme.FindString(server)
		rest := server[len(prefix):]
		if at := strings.LastIndex(rest, "@"); at >= 0 {
			prefix, rest = prefix+hidden, rest[at:]
		}
		if address, _, query := strings.Cut(rest, "?"); query {
			rest = address + "?" + hidden
		}
		shown = append(shown, prefix+rest)
	}
	return strings.Join(shown, ",")
}

func (c Config) servers() []string {
	rest := strings.TrimSpace(c.URL)
	if !strings.Contains(rest, "@") {
		return strings.Split(strings.ReplaceAll(rest, ", ", ","), ",")
	}
	var servers []string
	for at := nextServer.FindStringIndex(rest); at != nil; at = nextServer.FindStringIndex(rest) {
		servers, rest = append(servers, strings.TrimSpace(rest[:at[0]])), strings.TrimSpace(rest[at[0]+1:])
	}
	return append(servers, rest)
}

// Check returns an error if the URL is malformed. It contacts nobody.
func (c Config) Check() error {
	_, err := c.secrets()
	return err
}

// secrets parses the URL, and returns every spelling of a secret, longest first.
func (c Config) secrets() ([]string, error) {
	secrets := []string{c.Token}
	for _, server := range c.servers() {
		if !scheme.MatchString(server) {
			server = "nats://" + server
		}
		// The parser's own error would quote the secret.
		u, err := url.Parse(server)
		if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) ||
			strings.Contains(server, ",") || strings.Contains(server, "@") != (u.User != nil) {
			cure := ""
			if strings.Contains(server, "@") {
				cure = "; percent-encode the punctuation in a password or token, and start each URL of a list with its scheme"
			}
			return nil, fmt.Errorf("%q is not a broker's URL, such as nats://127.0.0.1:4222 or tls://host:4222%s", c, cure)
		}
		if u.User != nil {
			secret, isPassword := u.User.Password()
			written := server[len(u.Scheme+"://"):strings.LastIndex(server, "@")]
			if isPassword {
				_, written, _ = strings.Cut(written, ":")
			} else {
				secret = u.User.Username()
			}
			secrets = append(secrets, secret, written)
		}
	}
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })
	return slices.DeleteFunc(secrets, func(s string) bool { return s == "" }), nil
}

// redactor hides the secrets in text that others wrote.
func (c Config) redactor() (*strings.Replacer, error) {
	secrets, err := c.secrets()
	var pairs []string
	for _, secret := range secrets {
		pairs = append(pairs, secret, hidden)
	}
	return strings.NewReplacer(pairs...), err
}

func (c Config) options() ([]nats.Option, error) {
	var options []nats.Option
	if c.Token != "" {
		options = append(options, nats.Token(c.Token))
	}
	if c.Credentials != "" {
		options = append(options, nats.UserCredentials(c.Credentials))
	}
	if c.CA != "" {
		options = append(options, nats.RootCAs(c.CA))
	}
	if (c.Cert == "") != (c.Key == "") {
		return nil, errors.New("a client certificate and its key go together; give both")
	}
	if c.Cert != "" {
		options = append(options, nats.ClientCert(c.Cert, c.Key))
	}
	return options, nil
}
