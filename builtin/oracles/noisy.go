package oracles

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Noisy returns an oracle that gets the answers of o wrong at the given rates,
// each call independently. It passes on a skip, and refuses to measure.
//
// Whether a call is wrong depends only on the seed, the point and the number of
// earlier calls there, so the order of calls, and the number of workers, do not
// matter. It is never [framework.InMemory], which would promise one answer.
func Noisy(o framework.Oracle, noise framework.Noise, seed int64) (framework.Oracle, error) {
	if noise.Estimate {
		return nil, errors.New("noise that is made cannot be estimated; give its rates")
	}
	for _, rate := range []float64{noise.FalseNo, noise.FalseYes} {
		if !(rate >= 0 && rate <= 1) { // NaN too
			return nil, fmt.Errorf("a rate of noise is %v; give one from 0 to 1", rate)
		}
	}
	d := &dice{seed: seed, thrown: map[pointKey]uint64{}}
	w := wrap(fmt.Sprintf("noise (false no %v, false yes %v) on", noise.FalseNo, noise.FalseYes), o)
	w.resumed = d.passOver
	rates := map[framework.Outcome]float64{framework.Yes: noise.FalseNo, framework.No: noise.FalseYes}
	w.observe = func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
		if measuring(scale) {
			return errors.New("noisy swaps yes and no, and has no measurement to give; give it a function that compares the measurement")
		}
		if err := w.members[0].observe(ctx, scale, points, seen); err != nil {
			return err
		}
		for i, p := range points {
			if d.throw(p) < rates[seen[i].Outcome] {
				seen[i] = framework.Observation{Outcome: opposite(seen[i].Outcome)}
			}
		}
		return nil
	}
	return w, nil
}

// dice give each point a random sequence of its own. They are safe for concurrent use.
type dice struct {
	seed int64

	mu     sync.Mutex
	thrown map[pointKey]uint64
}

// A pointKey is a digest of the seed and a point.
type pointKey [sha256.Size]byte

func (d *dice) key(p framework.Point) pointKey {
	text := binary.AppendVarint(make([]byte, 0, 64), d.seed)
	for _, level := range p {
		text = binary.AppendUvarint(text, uint64(level))
	}
	return sha256.Sum256(text)
}

// throw returns the next number of a point's sequence, from 0 to under 1.
func (d *dice) throw(p framework.Point) float64 {
	key := d.key(p)
	d.mu.Lock()
	earlier := d.thrown[key]
	d.thrown[key]++
	d.mu.Unlock()
	bits := sha256.Sum256(binary.AppendUvarint(key[:], earlier))
	return float64(binary.BigEndian.Uint64(bits[:])>>11) / (1 << 53)
}

// passOver skips the throws of earlier runs, whose errors would otherwise come again.
func (d *dice) passOver(spent []framework.Point) {
	d.mu.Lock()
	defer d.mu.Unlock()
	counts := map[pointKey]uint64{}
	for _, p := range spent {
		key := d.key(p)
		counts[key]++
		d.thrown[key] = max(d.thrown[key], counts[key])
	}
}
