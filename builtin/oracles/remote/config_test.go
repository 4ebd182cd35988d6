package remote

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// These URLs are only parsed; nothing is contacted.
func TestNoURLShowsItsSecret(t *testing.T) {
	for url, valid := range map[string]bool{
		"nats://SECRET@h:1": true, "SECRET@h:1": true, "tls://u:SECRET@h": true, "nats://u:SECRET%2F@[::1]:1": true,
		"nats://u:SECRET@SECRET@h": true, "nats://SECRET@h:1, nats://SECRET@i:1": true, "wss://h/path?key=SECRET": true, "h:1,i:2": true,
		"nats://u:SECRET/SECRET@h": false, "nats://u:12/SECRET@h": false, "nats://SECRET#SECRET@h": false, "nats://SECRET?SECRET@h": false,
		"nats://SECRET,SECRET@h": false, "nats://SECRET%zz@h": false, "nats://SECRET SECRET@h": false, "nats://SECRET@h:port": false,
		"nats:/SECRET@h": false, "http://SECRET@h": false, "nats://SECRET@": false, "": false, "h:1,": false,
	} {
		c := Config{URL: url, Token: "SECRET"}
		err := c.Check()
		if shown := fmt.Sprintf("%v %+v %v", c, Options{Broker: c}, err); (err == nil) != valid || strings.Contains(shown, "SECRET") {
			t.Errorf("%s shows as %s", url, shown)
		}
	}
	if got := must(Config{URL: "nats://ann:a%2Fb@h", Token: "xyz"}.redactor()).Replace("ann a/b a%2Fb xyz"); got != "ann (hidden) (hidden) (hidden)" {
		t.Errorf("got %q", got)
	}
}

// admitsOnly checks that a question gets its answer with the first way in, and
// that each other is refused.
func admitsOnly(t *testing.T, good Config, bad ...Config) {
	t.Helper()
	startWorker(t, good, square, above3)
	if !must(ask(t, open(t, good, square), 3, 3)) {
		t.Error("got no, want yes")
	}
	for _, c := range bad {
		_, err := Open(t.Context(), square, "q", Options{Broker: c})
		if wantError(t, err, "cannot connect"); strings.Contains(fmt.Sprint(err), "SECRET") {
			t.Errorf("the secret shows in %v", err)
		}
	}
}

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(path, data, 0o600))
	return path
}

func TestPassword(t *testing.T) {
	t.Parallel()
	broker := startServer(t, func(o *server.Options) { o.Username, o.Password = "ann", "SECRET/1" })
	with := func(user string) Config { return Config{URL: strings.Replace(broker.URL, "//", "//"+user+"@", 1)} }
	admitsOnly(t, with("ann:SECRET%2F1"), broker, with("ann:SECRET"), with("SECRET"), Config{URL: broker.URL, Token: "SECRET"})
}

func TestCredentialsFile(t *testing.T) {
	t.Parallel()
	operator, resolver := must(nkeys.CreateOperator()), new(server.MemAccResolver)
	newAccount := func(storage int64) (nkeys.KeyPair, string) {
		key := must(nkeys.CreateAccount())
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		claims.Limits.DiskStorage, claims.Limits.MemoryStorage = storage, storage
		must(0, resolver.Store(claims.Subject, must(claims.Encode(operator))))
		return key, claims.Subject
	}
	account, _ := newAccount(jwt.NoLimit)
	broker := startServer(t, func(o *server.Options) {
		o.TrustedKeys, o.AccountResolver = []string{must(operator.PublicKey())}, resolver
		_, o.SystemAccount = newAccount(0)
	})
	with := func(data []byte) Config { return Config{URL: broker.URL, Credentials: writeFile(t, data)} }
	signedBy := func(issuer nkeys.KeyPair) []byte {
		user := must(nkeys.CreateUser())
		token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(issuer))
		return must(jwt.FormatUserConfig(token, must(user.Seed())))
	}
	good := signedBy(account)
	admitsOnly(t, with(good), broker, with(signedBy(must(nkeys.CreateAccount()))), with([]byte("SECRET")))
	admitsOnly(t, with([]byte("\uFEFF"+strings.ReplaceAll(string(good), "\n", "\r\n"))))
}

func TestMutualTLS(t *testing.T) {
	t.Parallel()
	mutualTLS(t, false)
}

func TestAServerThatWantsTLSFirst(t *testing.T) {
	t.Parallel()
	mutualTLS(t, true)
}

func mutualTLS(t *testing.T, first bool) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true}
	template.Subject.CommonName = "test"
	der := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	cert := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	key := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
	url := startServer(t, func(o *server.Options) {
		o.TLSTimeout, o.TLSConfig = 60, &tls.Config{
			Certificates: []tls.Certificate{must(tls.LoadX509KeyPair(cert, key))},
			ClientAuth:   tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool(),
		}
		o.TLSHandshakeFirst = first
		o.TLSConfig.ClientCAs.AddCert(must(x509.ParseCertificate(der)))
	}).URL
	bad := []Config{{URL: url, Cert: cert, Key: key}}
	if !first { // there, each try waits for a greeting
		bad = append(bad, Config{URL: url, CA: cert}, Config{URL: startServer(t).URL, CA: cert})
	}
	admitsOnly(t, Config{URL: url, CA: cert, Cert: cert, Key: key}, bad...)
}
