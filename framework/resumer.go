package framework

import "context"

// A Resumer is an oracle that has to know where a recognition begins, such as
// one that keeps the calls of a run that was cut off. One that wraps others
// passes the word on.
type Resumer interface {
	Oracle
	// Resume is called before a recognition whose journal is j, which may be nil,
	// and returns the journal to use instead: j, and with it the calls that the
	// oracle has kept and j lacks. Those calls are then handed over, so a further
	// call at one of their points runs the test again.
	Resume(ctx context.Context, j Journal) (Journal, error)
}

// Resume returns the journal for the next recognition with o, which is j unless
// o is a [Resumer].
func Resume(ctx context.Context, o Oracle, j Journal) (Journal, error) {
	if r, ok := o.(Resumer); ok {
		return r.Resume(ctx, j)
	}
	return j, nil
}
