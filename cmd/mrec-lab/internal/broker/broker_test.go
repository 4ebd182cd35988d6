package broker

import "testing"

// These addresses are only parsed; nothing is bound.
func TestOnlyLoopbackNeedsNoToken(t *testing.T) {
	for listen, loopback := range map[string]bool{
		"127.0.0.1:4222": true, "127.8.9.1:0": true, "localhost:1": true, "[::1]:4222": true,
		":4222": false, "0.0.0.0:4222": false, "[::]:4222": false, "192.0.2.1:4222": false,
		"localhost.invalid:4222": false, "127.0.0.1.invalid:4222": false,
	} {
		if _, _, err := address(listen, false); (err == nil) != loopback {
			t.Errorf("%s without a token: %v", listen, err)
		}
		if _, _, err := address(listen, true); err != nil {
			t.Errorf("%s with a token: %v", listen, err)
		}
	}
	for _, listen := range []string{"", "4222", "127.0.0.1", "127.0.0.1:65536", "127.0.0.1:-1", "token@127.0.0.1:4222"} {
		if _, _, err := address(listen, true); err == nil {
			t.Errorf("%q was taken for an address", listen)
		}
	}
}
