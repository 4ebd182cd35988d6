package framework

// A Describer is an oracle that can say what it is. One that wraps others
// passes on what they say.
type Describer interface {
	Oracle
	Describe() Description
}

// A Description is what an oracle says of itself. More fields may be added.
type Description struct {
	// Identity is one readable line that tells which function the oracle
	// answers for, such as its command. A journal stores it, and refuses an
	// oracle with another. So it holds no secret, nothing that leaves the
	// function as it is (a folder, a retry), and keeps its form for good.
	Identity string
	// Conventions are the rules that turn what would be a failure into an
	// answer, such as "status 3 means no". A journal lets them be added, but
	// refuses an oracle that has dropped one, since answers may rest on it.
	Conventions []string
	// Fingerprint changes when the test itself is edited, as a digest of its
	// program does. A journal stores it, and warns of answers under another.
	Fingerprint string
	// Serial holds a run to one worker. A person needs that: a question that
	// waits its turn may be settled by the time it comes.
	Serial bool
	// Measures says that the oracle never gives a plain yes, so that a caller
	// with no threshold of its own should ask it for numbers.
	Measures bool
	// Inverted says that yes means that the test has failed, so that a result is
	// put into words the other way round.
	Inverted bool
}

// Describe returns the description of o, which is empty unless it is a [Describer].
func Describe(o Oracle) Description {
	if d, ok := o.(Describer); ok {
		return d.Describe()
	}
	return Description{}
}
