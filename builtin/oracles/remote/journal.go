package remote

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// resume stores in j the answers among the records that it lacks, and returns j
// with them among its own.
func (p *part) resume(j framework.Journal, records []keyedRecord) (framework.Journal, error) {
	resumed := resumedJournal{Journal: j, part: p, answers: slices.Clone(j.Answers())}
	callJournal, keepsCalls := j.(framework.CallJournal)
	calls := slices.Clone(framework.CallsOf(j))
	answered := map[string]bool{}
	for _, a := range resumed.answers {
		answered[pointName(a.Point)] = true
	}
	for _, r := range p.reconcile(calls, records) {
		call, point := r.call(), pointName(r.Point)
		answer := framework.Answer{Point: r.Point, Unit: call.Outcome == framework.Yes}
		// A journal of answers has room for one yes or no at each point.
		newAnswer := !r.beyondYesOrNo() && !answered[point]
		var err error
		switch {
		case keepsCalls:
			err = resumed.count(callJournal.RecordCall(call))
		case newAnswer:
			err = resumed.Record(answer)
		default:
			continue
		}
		if err != nil {
			return nil, err
		}
		if newAnswer {
			resumed.answers, answered[point] = append(resumed.answers, answer), true
		}
		calls = append(calls, call)
		p.spend(r.key)
	}
	if keepsCalls {
		return resumedCallJournal{resumed, callJournal, calls}, nil
	}
	return resumed, nil
}

// A resumedJournal is the user's journal with the answers that came from the
// broker. It counts what is stored, since the broker need not keep that.
type resumedJournal struct {
	framework.Journal
	part    *part
	answers []framework.Answer
}

func (j resumedJournal) Answers() []framework.Answer { return j.answers }

func (j resumedJournal) Record(a framework.Answer) error { return j.count(j.Journal.Record(a)) }

// Findings passes on those of the user's journal, for [advice.Of].
func (j resumedJournal) Findings() []advice.Finding { return advice.Of(j.Journal) }

func (j resumedJournal) count(err error) error {
	if err == nil && j.Journal != (noJournal{}) {
		j.part.journaled.Add(1)
	}
	return err
}

// A resumedCallJournal is a resumedJournal whose journal keeps every call.
type resumedCallJournal struct {
	resumedJournal
	store framework.CallJournal
	calls []framework.Call
}

func (j resumedCallJournal) Calls() []framework.Call { return j.calls }

func (j resumedCallJournal) RecordCall(c framework.Call) error { return j.count(j.store.RecordCall(c)) }

// noJournal stands in for the journal of a resumed run that has none.
type noJournal struct{}

func (noJournal) Answers() []framework.Answer     { return nil }
func (noJournal) Calls() []framework.Call         { return nil }
func (noJournal) Record(framework.Answer) error   { return nil }
func (noJournal) RecordCall(framework.Call) error { return nil }
func (noJournal) Retract(framework.Point) error   { return nil }
