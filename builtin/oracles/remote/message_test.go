package remote

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Each line of a fixture is a name, a space and a message, or the start of an
// outcome whose wording is free. A fixture never changes.
func readFixture(path string) map[string]string {
	fixture := map[string]string{}
	for line := range strings.Lines(string(must(os.ReadFile(path)))) {
		name, message, _ := strings.Cut(strings.TrimSpace(line), " ")
		fixture[name] = message
	}
	return fixture
}

func TestVersion1(t *testing.T) {
	t.Parallel()
	fixture := readFixture("testdata/version1.txt")
	g := must(framework.NewGrid(framework.Range("cpus", 3), framework.Levels("memory", "1G", 2.5, 4, true, nil)))
	broker := startServer(t)
	o := open(t, broker, g)
	q := o.queue
	questions := must(q.conn.SubscribeSync(q.subject(subjectQuestion, ">")))
	records := must(q.conn.SubscribeSync(q.subject(subjectRecorded, ">")))
	startWorker(t, broker, g, func(p framework.Point) (bool, error) {
		if p[0] == 0 {
			return false, errors.New("out of memory")
		}
		return true, nil
	})
	outcome := func() string {
		for {
			if data := must(records.NextMsg(time.Minute)).Data; decodeRecord(data).final() {
				return string(data)
			}
		}
	}

	must(ask(t, o, 2, 1))
	m := must(questions.NextMsg(time.Minute))
	for name, got := range map[string]string{
		"subject":  strings.Replace(m.Subject, o.ticket.run, "RUN", 1),
		"question": string(m.Data),
		"answer":   outcome(),
		"claim":    string(encode(record{Version: 1, Worker: "ann", Holder: "ID", Lost: []string{"bob"}})),
	} {
		if got != fixture[name] {
			t.Errorf("got the %s\n%s\nwant\n%s", name, got, fixture[name])
		}
	}
	for _, name := range []string{"failing", "other-grid", "outside", "version-2", "malformed"} {
		must(q.js.Publish(t.Context(), q.subject(subjectQuestion, "RUN.0."+name), []byte(fixture[name])))
		if got, want := outcome(), fixture[name+"-outcome"]; !strings.HasPrefix(got, want) || want == "" {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
	if r := decodeRecord([]byte(`{"version":2,"answer":"maybe"}`)); !strings.Contains(r.Error, "has version 2") {
		t.Errorf("a malformed record was read as %+v", r)
	}
}
