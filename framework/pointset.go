package framework

import "encoding/binary"

// key returns p as a short string, for use in maps.
func (p Point) key() string {
	key := make([]byte, 0, len(p))
	for _, level := range p {
		key = binary.AppendUvarint(key, uint64(level))
	}
	return string(key)
}

type pointSet map[string]struct{}

// add reports whether p is new.
func (s pointSet) add(p Point) bool {
	before := len(s)
	s[p.key()] = struct{}{}
	return len(s) > before
}

func (s pointSet) has(p Point) bool {
	_, ok := s[p.key()]
	return ok
}
