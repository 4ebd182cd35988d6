package framework

// A Cause is the reason for a contradiction, as further calls have shown it.
type Cause string

// The causes that the self-check tells apart. More may be added.
const (
	Flaky        Cause = "flaky"         // the same point gave both answers
	ReversedAxis Cause = "reversed axis" // an axis is listed from most to least favourable
	BrokenLevel  Cause = "broken level"  // one level fails between others that pass
)

// A Diagnosis is what the self-check made of a contradiction.
type Diagnosis struct {
	Cause Cause   // empty if it is none of those
	Axis  int     // the one that is reversed, or has the broken level
	Level int     // the index of the broken level
	Noise float64 // for a flaky test, a rate to try
	// Before is the result as it stood before the check. It is not to be trusted.
	Before *Result
}
