package remote

import (
	"path/filepath"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// A run is killed after a whole vote at one point, and one call of a vote at another.
func TestAVoteOfRemoteCallsResumes(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	calls := startWorker(t, broker, square, above3)
	journal := new(callLog)
	begin := func() (*Oracle, framework.Oracle) {
		o := open(t, broker, square, ticket)
		vote := must(oracles.Vote(o, 3))
		must(framework.Resume(t.Context(), vote, journal))
		return o, vote
	}
	o, vote := begin()
	journal.calls = []framework.Call{{Point: framework.Point{0, 0}, Observation: framework.Observed(must(ask(t, vote, 0, 0)))}}
	must(ask(t, o, 3, 3))
	kill(o)

	_, vote = begin()
	if len(journal.calls) != 1 {
		t.Errorf("the journal took single calls for votes: %q", spelt(journal.calls))
	}
	if !must(ask(t, vote, 3, 3)) || calls.Load() != 4 {
		t.Errorf("two votes took %d calls, want 4", calls.Load())
	}
	if must(ask(t, vote, 0, 0)) || calls.Load() != 6 {
		t.Errorf("a repeated vote brought the calls to %d, want 6", calls.Load())
	}
}

type doubtedJournal struct{ noJournal }

func (doubtedJournal) Warnings() []string { return []string{"the test has been edited"} }

func TestAResumedJournalPassesOnItsFindings(t *testing.T) {
	t.Parallel()
	o := open(t, startServer(t), square)
	if got := advice.Of(must(o.Resume(t.Context(), doubtedJournal{}))); len(got) != 1 {
		t.Errorf("got %v, want the journal's one finding", got)
	}
}
