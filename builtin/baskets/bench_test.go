package baskets

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// writeSales writes an export of 4,000 products, with 20 lines to an order on
// average. In a scattered one, the lines of an order are not together.
func writeSales(b *testing.B, rows int, scattered bool, lineEnd string) string {
	path := write(b, "")[0]
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	w, random := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 1))
	products := rand.NewZipf(random, 1.1, 50, 3999)
	fmt.Fprint(w, "order,item,description,qty,date,price,customer,country", lineEnd)
	for i := range rows {
		order, product := i/20, products.Uint64()
		if scattered {
			order = random.IntN(rows / 20)
		}
		fmt.Fprintf(w, "%d,%dA,PRODUCT NUMBER %[2]d IN A BOX,%d,2024-05-01 08:26:00,2.55,%d,Armenia%s",
			500_000+order, 20_000+product, random.IntN(13), 10_000+order%5000, lineEnd)
	}
	if err := errors.Join(w.Flush(), f.Close()); err != nil {
		b.Fatal(err)
	}
	return path
}

// barePass reads every record and keeps none.
func barePass(b *testing.B, path string, reuse bool) {
	f, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	r := csv.NewReader(f)
	for r.ReuseRecord = reuse; err == nil; {
		_, err = r.Read()
	}
	if !errors.Is(err, io.EOF) || f.Close() != nil {
		b.Fatal(err)
	}
}

// fastest keeps the least time that f has taken, which other load disturbs least.
func fastest(least *time.Duration, f func()) {
	runtime.GC()
	start := time.Now()
	f()
	if took := time.Since(start); *least == 0 || took < *least {
		*least = took
	}
}

// BenchmarkRead compares reading with a bare pass of encoding/csv, as it comes
// and with ReuseRecord. The figures for each row show that the growth is linear.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name      string
		rows      int
		scattered bool
		lineEnd   string
	}{
		{"50k", 50_000, false, "\n"}, {"500k", 500_000, false, "\n"}, {"5M", 5_000_000, false, "\n"},
		{"5M-CRLF", 5_000_000, false, "\r\n"}, {"5M-scattered", 5_000_000, true, "\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := writeSales(b, c.rows, c.scattered, c.lineEnd)
			var (
				ours, bare, reusing time.Duration
				before, after       runtime.MemStats
			)
			for b.Loop() {
				fastest(&bare, func() { barePass(b, path, false) })
				fastest(&reusing, func() { barePass(b, path, true) })
				runtime.ReadMemStats(&before)
				fastest(&ours, func() {
					if _, err := Read(b.Context(), []string{path}, orders); err != nil {
						b.Fatal(err)
					}
				})
				runtime.ReadMemStats(&after)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(ours)/float64(bare), "x-csv")
			b.ReportMetric(float64(ours)/float64(reusing), "x-csv-reusing")
			b.ReportMetric(float64(ours)/float64(c.rows), "ns/row")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(c.rows), "B/row")
		})
	}
}

// apriori is the plain algorithm of Agrawal and Srikant: join the frequent sets
// of one size, drop a candidate with an infrequent subset, and count the rest.
// It returns the number of support counts, and of minimal infrequent sets.
func apriori(b *Baskets, least int) (counts, infrequent int) {
	var (
		level   []string // sets of item numbers, in lexicographic order
		columns = make([]bitset, len(b.items))
		sets    []bitset
	)
	keep := func(candidate []byte) {
		sets = sets[:0]
		for _, i := range candidate {
			sets = append(sets, columns[i])
		}
		if counts++; b.common(sets, least) >= least {
			level = append(level, string(candidate))
		} else {
			infrequent++
		}
	}
	for i, it := range b.items {
		columns[i] = b.holding(it, 1)
		keep([]byte{byte(i)})
	}
	var candidate, subset []byte
	for len(level) > 0 {
		previous, frequent := level, make(map[string]bool, len(level))
		for _, set := range previous {
			frequent[set] = true
		}
		level = nil
		for i, x := range previous {
			last := len(x) - 1
			for _, y := range previous[i+1:] {
				if x[:last] != y[:last] {
					break
				}
				candidate = append(append(candidate[:0], x...), y[last])
				ok := true
				for drop := 0; ok && drop < last; drop++ {
					subset = slices.Delete(append(subset[:0], candidate...), drop, drop+1)
					ok = frequent[string(subset)]
				}
				if ok {
					keep(candidate)
				}
			}
		}
	}
	return counts, infrequent
}

// BenchmarkChess compares two strategies with Apriori on all 75 items of
// FIMI's chess.dat, which it looks for beside the checkout.
func BenchmarkChess(b *testing.B) {
	const path = "../../../shared/data/chess.dat"
	if _, err := os.Stat(path); err != nil {
		b.Skip(err)
	}
	chess, err := Read(b.Context(), []string{path}, Options{})
	if err != nil {
		b.Fatal(err)
	}
	g, _ := chess.Grid(chess.Items(), 0)
	for _, s := range []framework.Strategy{strategies.Descent(), strategies.Auto()} {
		b.Run(framework.NameOf(s), func(b *testing.B) { againstApriori(b, chess, g, s) })
	}
}

func againstApriori(b *testing.B, chess *Baskets, g framework.Grid, s framework.Strategy) {
	const least = 2238
	var (
		ours, plain        time.Duration
		r                  *framework.Result
		counts, infrequent int
		err                error
	)
	for b.Loop() {
		fastest(&plain, func() { counts, infrequent = apriori(chess, least) })
		fastest(&ours, func() {
			o, _ := chess.Infrequent(g, least)
			if r, err = framework.Recognize(b.Context(), g, o, s, framework.Options{}); err != nil {
				b.Fatal(err)
			}
		})
	}
	if units, _ := r.BorderSize(); !r.Complete || units != infrequent {
		b.Fatalf("%d lower units, but Apriori finds %d", units, infrequent)
	}
	b.ReportMetric(float64(ours), "ns/op")
	b.ReportMetric(float64(plain), "apriori-ns/op")
	b.ReportMetric(float64(ours)/float64(plain), "x-apriori")
	b.ReportMetric(float64(r.Queries), "counts")
	b.ReportMetric(float64(counts), "apriori-counts")
}
