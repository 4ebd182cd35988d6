package table

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
)

func write(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

var plans, _ = framework.NewGrid(framework.Levels("size", 0.5, 2), framework.Levels("plan", "Basic", "=Pro"))

// values lists the answers in lexicographic order, as 0 and 1.
func values(g framework.Grid, o framework.InMemory) (text string) {
	for p := range framework.Points(g) {
		text += map[bool]string{true: "1", false: "0"}[o.Eval(p)]
	}
	return text
}

const clean = "size,plan,ok\n0.5,Basic,no\n0.5,=Pro,no\n2,Basic,yes\n2,=Pro,yes\n"

func changed(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(clean) }

type form struct {
	text string
	opts Options
	want string // a part of the error, or else of the notices
}

// goodForms all hold the clean table.
var goodForms = map[string]form{
	"clean":           {text: clean},
	"letter case":     {text: strings.ToUpper(clean)},
	"2.0":             {text: changed("2,", "2.0,", "yes", "1.0", "no", "0")},
	"decimal commas":  {text: changed(",", ";", "0.5", "0,5")},
	"spaces":          {text: changed(",", "  ")},
	"apostrophes":     {text: changed("=", "'=")},
	"repeated row":    {text: clean + "2,basic,TRUE\n"},
	"title":           {text: "Results\n\n" + clean},
	"other order":     {text: "ok,plan,size\ny,=Pro,2\nn,Basic,.5\ny,Basic,2\nn,=Pro,.5"},
	"extra column":    {changed("ok\n", "ok,by\n", "\n", ",me\n"), Options{}, `from the column "ok"`},
	"no header":       {changed("size,plan,ok\n", ""), Options{}, "label at place 2"},
	"label first":     {"n,.5,Basic\nn,.5,=Pro\ny,2,Basic\ny,2,=Pro", Options{}, "label at place 0"},
	"named columns":   {"n,Basic,.5\nn,=Pro,.5\ny,Basic,2\ny,=Pro,2", Options{Header: []string{"ok", "plan", "size"}}, ""},
	"needless names":  {clean, Options{Header: []string{"plan", "size", "ok"}}, ""},
	"renamed column":  {changed("size", "GB"), Options{Columns: map[string]Column{"size": "gb"}, Label: -1}, ""},
	"by place":        {changed("size,plan", "a,b"), Options{Columns: map[string]Column{"size": 0, "plan": 1}}, ""},
	"positive":        {changed("yes", "Pass", "no", "fail"), Options{Positive: []any{"pass"}}, ""},
	"full width":      {changed("yes", "ｐａｓｓ"), Options{Positive: []any{"pass"}}, ""},
	"pass and fail":   {text: changed("Basic,yes", "Basic,PASSED", "yes", "✔️", "Basic,no", "Basic,Fail", "no", "not ok")},
	"total":           {clean + "Total,,2\n", Options{}, `line 6: the row "Total" is taken for a total`},
	"short total":     {clean + "Grand total:,2\n", Options{}, "taken for a total"},
	"total, extra":    {changed("ok\n", "ok,by\n", "\n", ",me\n") + ",TOTAL,2,\n", Options{}, "taken for a total"},
	"verdict first":   {changed("ok\n", "ok,exit_code\n", "yes", "pass,0", "no", "fail,1"), Options{}, `from the column "ok"`},
	"yes before pass": {changed("ok\n", "ok,run\n", "\n", ",passed\n"), Options{}, `from the column "ok"`},
	"exit code":       {changed("ok", "exit_code", "yes", "0", "no", "1"), Options{Positive: []any{0}}, ""},
	"failure sought":  {changed("ok", "failed"), Options{}, `in the column "failed" counts as yes`},
	"saved result":    {text: changed("ok\n", "border,best\n", "yes", "lower_unit,true", "no", "upper_zero,false")},
	"positive number": {changed("yes", "3.0", "no", "1"), Options{Positive: []any{3, 4}}, `no row has the label "4"`},
}

func TestFormsReadAlike(t *testing.T) {
	for name, f := range goodForms {
		notices := ""
		f.opts.File.Notice = func(message string) { notices += message }
		o, err := Load(t.Context(), plans, write(t, f.text), f.opts, Refuse)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := values(plans, o); got != "0011" || !strings.Contains(notices, f.want) || f.want == "" && notices != "" {
			t.Errorf("%s: got %s with the notices %q", name, got, notices)
		}
	}
}

var badForms = []form{
	{changed("2,Basic,yes\n", ""), Options{}, "missing 1 of the grid's 4 points, such as (size=2, plan=Basic); add"},
	{changed("2,Basic,yes\n2,=Pro,yes\n", ""), Options{}, "no row has size=2"},
	{changed("2,Basic", "2,Gold"), Options{}, `line 4: the axis plan has no level "Gold"; its levels are "Basic", "=Pro"`},
	{clean + "2,Basic,no\n", Options{}, "line 6: the rows conflict: (size=2, plan=Basic) is no here, but yes on line 4"},
	{changed("Basic,yes", "Basic,"), Options{}, "line 4: the answer for (size=2, plan=Basic) is missing"},
	{changed("Basic,yes", "Basic,NA"), Options{Positive: []any{"yes"}}, "line 4: the answer for"},
	{changed("yes", "good"), Options{}, `line 4: the label "good" is neither yes nor no`},
	{changed("Basic,yes", "Basic,yes."), Options{Positive: []any{"yes"}}, `line 4: the label "yes." is neither`},
	{clean, Options{Positive: []any{"yse"}}, `no row has the label "yse"`},
	{changed("yes", "no", "no", "yes"), Options{}, "2 neighbouring pairs are broken, all along the axis size, from 0.5 to 2\n"},
	{changed("yes", "no", "no", "yes"), Options{}, `if its levels are listed as "2", "0.5"`},
	{changed("yes", "no", "Basic,no", "Basic,yes"), Options{}, "1 along the axis size, 1 along the axis plan\nFor example, line 2 says yes"},
	{changed("plan", "tier"), Options{}, `no column "plan"`},
	{changed("ok\n", "ok,fast\n", "\n", ",no\n"), Options{}, `any of the columns "ok", "fast"`},
	{changed(",ok", "", ",no", "", ",yes", ""), Options{}, "every column is an axis"},
	{changed("ok", "exit_code", "yes", "0", "no", "1"), Options{}, `column named "exit_code", 1 or yes may mean`},
	{changed("ok", "ExitCode", "yes", "0", "no", "1"), Options{Label: "exit code"}, "with positive="},
	{changed("ok", "has_failed", "yes", "false", "no", "true"), Options{}, "with positive="},
	{changed("ok", "timed_out", "yes", "no"), Options{}, "with positive="},
	{changed("Basic,no", "Basic,#DIV/0!"), Options{Positive: []any{"yes"}}, `line 2: "#DIV/0!" is a spreadsheet's error`},
	{changed("Basic,no", "Basic,Err:502"), Options{Positive: []any{"yes"}}, "spreadsheet's error"},
	{changed("2,Basic", "#REF!,Basic"), Options{}, `line 4: axis size: "#REF!" is a spreadsheet's error`},
	{clean + "2,Basic,no\n", Options{}, "In all, 2 of the 5 rows conflict"},
	{clean, Options{Label: "size"}, "used twice"},
	{clean, Options{Label: 3}, "there is no column 3"},
	{clean, Options{Header: []string{"size", "plan"}}, "columns= has 2 names, but the row has 3 cells"},
	{clean, Options{Columns: map[string]Column{"sise": 0}}, "no such axis"},
}

func TestBadTablesAreRefused(t *testing.T) {
	for _, f := range badForms {
		if _, err := Load(t.Context(), plans, write(t, f.text), f.opts, Refuse); err == nil || !strings.Contains(err.Error(), f.want) {
			t.Errorf("%q: got %v, want %q", f.text, err, f.want)
		}
	}
	huge, _ := framework.Box(1<<20, 1<<20)
	if _, err := Load(t.Context(), huge, write(t, "0,0,no"), Options{}, Refuse); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func TestCloseLevelsStayApart(t *testing.T) {
	g, _ := framework.NewGrid(framework.Levels("v", "1.1", "1.10", "mb", "MB"))
	o, err := Load(t.Context(), g, write(t, "v,ok\n1.10,y\n1.1,n\nMB,y\nmb,y"), Options{}, Refuse)
	if err != nil || values(g, o) != "0111" {
		t.Fatal(err)
	}
	for cell, want := range map[string]string{"Mb": "more than one level", "1.100": "no level"} {
		if _, err := Answers(t.Context(), g, write(t, "v,ok\n"+cell+",y"), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", cell, err)
		}
	}
}

func TestTheLevelsSettleADoubtfulNumber(t *testing.T) {
	interval := framework.Interval("n", framework.Span{Stop: 1e6, Tolerance: 0.001})
	for _, c := range []struct {
		axis       framework.Axis
		cell, want string
	}{
		{framework.Levels("n", 500, 5000), "5,000", "(1)"},
		{framework.Levels("n", 500, 5000), "5.000", "(1)"},
		{framework.Range("n", 4), "0.000", "(0)"},
		{framework.Levels("n", 1, 1.25), "1,250", "(1)"},
		{framework.Levels("n", 5, 5000), "5,000", "give decimal="},
		{framework.Levels("n", 5, 50), "5,000", "give decimal="},
		{framework.Levels("n", 1<<53, 1<<53+2), "9007199254740993", "no level"},
		{framework.Levels("n", "3.1", "3.10"), "3,10", "(1)"},
		{interval, "0.25", "(250)"},
	} {
		g, _ := framework.NewGrid(c.axis)
		answers, err := Answers(t.Context(), g, write(t, "n,ok\n\""+c.cell+"\",yes\n"), Options{})
		if got := fmt.Sprint(answers, err); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cell, got, c.want)
		}
	}
}

// BenchmarkMissingColumn refuses 100 rows of 100,000 columns, none of which is an axis.
func BenchmarkMissingColumn(b *testing.B) {
	var header strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&header, "Column %d,", i)
	}
	path := write(b, header.String()+"ok\n"+strings.Repeat(strings.Repeat("1,", 100_000)+"yes\n", 100))
	g, _ := framework.Box(slices.Repeat([]int{1}, 99_999)...)
	for b.Loop() {
		if _, err := Answers(b.Context(), g, path, Options{}); err == nil || !strings.Contains(err.Error(), "no column") {
			b.Fatal(err)
		}
	}
}

func TestChecksAndRepairsMatchBruteForce(t *testing.T) {
	path := write(t, "")
	rapid.Check(t, func(t *rapid.T) {
		g, _ := framework.Box(rapid.SliceOfN(rapid.IntRange(0, 2), 1, 3).Draw(t, "maxima")...)
		points, text := slices.Collect(framework.Points(g)), ""
		units := rapid.SliceOfN(rapid.Bool(), len(points), len(points)).Draw(t, "units")
		for i, p := range points {
			text += fmt.Sprintf("%s, %v\n", strings.Trim(p.String(), "()"), units[i])
		}
		_ = os.WriteFile(path, []byte(text), 0o666)
		up, down, pairs := slices.Clone(units), slices.Clone(units), 0
		for i, p := range points {
			for j, q := range points {
				if units[i] && !units[j] && p.Leq(q) {
					up[j], down[i] = true, false
					distance := 0
					for axis := range p {
						distance += q[axis] - p[axis]
					}
					if distance == 1 {
						pairs++
					}
				}
			}
		}
		_, err := Load(t.Context(), g, path, Options{}, Refuse)
		if (err != nil) != (pairs > 0) || err != nil && !strings.Contains(err.Error(), fmt.Sprintf(": %d neighbouring", pairs)) {
			t.Fatalf("got %v, want %d pairs", err, pairs)
		}
		if _, err := Answers(t.Context(), g, path, Options{}); (err != nil) != (pairs > 0) {
			t.Fatalf("as answers: got %v with %d pairs", err, pairs)
		}
		for repair, want := range map[Repair][]bool{Up: up, Down: down} {
			o, err := Load(t.Context(), g, path, Options{}, repair)
			for i, p := range points {
				if err != nil || o.Eval(p) != want[i] {
					t.Fatalf("repair %d is wrong at %v: %v", repair, p, err)
				}
			}
		}
	})
}

func TestPartialTables(t *testing.T) {
	notice := ""
	var opts Options
	opts.File.Notice = func(message string) { notice = message }
	answers, err := Answers(t.Context(), plans, write(t, "size,plan,ok\n2,Basic,yes\n0.5,Basic,\n2,basic,yes\n0.5,=Pro,no"), opts)
	if got := fmt.Sprint(answers); err != nil || got != "[{(1, 0) true false} {(0, 1) false false}]" || !strings.Contains(notice, "line 3: rows with no answer") {
		t.Errorf("got %s, %v, %q", got, err, notice)
	}
	for text, want := range map[string]string{
		"2,=Pro,no\n0.5,Basic,yes": "line 3 says yes at (size=0.5, plan=Basic), but line 2 says no at (size=2, plan==Pro)",
		"2,=Pro,no\n2,=Pro,yes":    "line 3: the rows conflict",
	} {
		if _, err := Answers(t.Context(), plans, write(t, "size,plan,ok\n"+text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadingIsInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Load(ctx, plans, write(t, clean+strings.Repeat("2,Basic,yes\n", 30_000)), Options{}, Refuse); err == nil {
		t.Error("the table was read to its end")
	}
}

// FuzzLoad checks that whatever is accepted is monotone, and agrees with Answers.
func FuzzLoad(f *testing.F) {
	for _, form := range goodForms {
		f.Add(form.text)
	}
	for _, form := range badForms {
		f.Add(form.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path := write(t, text)
		answers, partialErr := Answers(t.Context(), plans, path, Options{})
		o, err := Load(t.Context(), plans, path, Options{}, Refuse)
		if err != nil {
			return
		}
		wrong := func(a framework.Answer) bool { return o.Eval(a.Point) != a.Unit }
		if partialErr != nil || len(answers) != 4 || slices.ContainsFunc(answers, wrong) {
			t.Errorf("the table is %s, but the answers are %v, %v", values(plans, o), answers, partialErr)
		}
	})
}
