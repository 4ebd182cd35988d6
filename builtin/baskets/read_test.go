package baskets

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func write(t testing.TB, texts ...string) (paths []string) {
	dir := t.TempDir()
	for i, text := range texts {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i, ".csv")))
		if err := os.WriteFile(paths[i], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

// contents lists the baskets, as in "egg:2 tea:1 | tea:1".
func contents(b *Baskets) string {
	lists := make([]string, b.count)
	for _, it := range b.items {
		for _, p := range it.purchases {
			lists[p.basket] += fmt.Sprintf("%s:%d ", it.name, p.quantity)
		}
	}
	return strings.TrimSpace(strings.Join(lists, "| "))
}

type form struct {
	text string
	opts Options
	want string // a part of the error, or else of the notices
}

var (
	orders     = Options{Basket: "order", Item: "item", Quantity: "qty"}
	noQuantity = Options{Basket: "order", Item: "item"}
)

const cleanContents = "egg:2 tea:1 | tea:1 | egg:1 jam:1"

// goodForms all hold the clean contents.
var goodForms = map[string]form{
	"orders":        {"order,item,qty\n1,egg,2\n1,tea,1\n2,tea,1\n3,jam,1\n3,egg,1\n", orders, ""},
	"scattered":     {"Sales\nQTY;note;Item;Order\n1,0;;egg;a\n1;;tea;A\n1;;jam;b\n1;x;tea;a\n1;;egg;b\n1;;egg;a", orders, ""},
	"returns":       {"order,item,qty\n1,egg,2\n1,egg,-1\n1,tea,1\n9,ham,0\n2,tea,1\n3,jam,1\n3,egg,1\n", orders, "line 3: rows with a quantity of zero or less are left out: 2,"},
	"total":         {"order,item,qty\n1,egg,2\n1,tea,1\n2,tea,1\n3,jam,1\n3,egg,1\nTotal,,6\n", orders, `line 7: the row "Total" is taken for a total`},
	"row counts":    {"order,item,qty\n1,egg,5\n1,egg,5\n1,tea,5\n2,tea,5\n3,jam,5\n3,egg,5\n", noQuantity, "each row counts as one"},
	"no header":     {"1 egg\n1 egg\n1 tea\n2 tea\n3 jam\n3 egg\n", Options{Basket: "order", Item: "item", Header: []string{"order", "item"}}, ""},
	"wide":          {"tea,egg,jam\n1,2,0\n1,0,0\n0,1,1\n", Options{}, ""},
	"wide, sparse":  {"tea,egg,jam\nx,2,\nTRUE,,-1\nno,1.0,y\n", Options{}, "negative quantities are left out: 1,"},
	"wide, named":   {"who,tea,egg,jam\n7,1,1,0\n8,1,0,0\n9,0,1,1\n7,0,1,0", Options{Basket: "who"}, ""},
	"wide, id":      {"Order ID,tea,egg,jam\n7,1,2,0\n8,1,0,0\n9,0,1,1\n", Options{}, "taken for the basket's id"},
	"wide, total":   {"id,tea,egg,jam\n7,1,2,0\n8,1,0,0\n9,0,1,1\nTotal,2,3,1\n", Options{Basket: "id"}, "line 5: the row \"Total\" is taken for a total"},
	"wide, extra":   {",tea,egg,jam,day\n0,1,2,0,Mon\n1,1,0,0,\n2,0,1,1,Tue\n", Options{}, `left out: "day"`},
	"wide, bare":    {"1,2,0\n1,0,0\n0,1,1\n", Options{Header: []string{"tea", "egg", "jam"}}, ""},
	"wide, ARFF":    {"@relation r\n@attribute tea {t}\n@attribute egg real\n@attribute jam {t}\n@data\nt,2,?\nt,?,?\n?,1,t\n", Options{}, ""},
	"full width":    {"order,item,qty\n1,egg,２\n１,tea,1\n2,tea,1\n3,jam,1\n3,egg,1\n", orders, ""},
	"no item":       {"order,item,qty\n1,egg,2\n1,tea,1\n2,tea,1\n3,jam,1\n3,egg,1\n4,,6\n", orders, "line 7: rows that name no item are left out: 1,"},
	"total, no id":  {"order,item,qty\n1,egg,2\n1,tea,1\n2,tea,1\n3,jam,1\n3,egg,1\n,Total,6\n", orders, "taken for a total"},
	"wide, details": {"customer,tea,egg,jam,total\n17,1,2,0,3\n17,1,0,0,1.5\n9,0,1,1,2\n", Options{}, `left out: "customer", "total"`},
	"wide, sums":    {"day,tea,egg,jam\nMon,1,2,0\nMon,1,0,0\nTue,0,1,1\nTotal,2,3,1\n", Options{}, "taken for a total"},
	"odd spaces":    {"egg\u00A0tea\u202Fegg\ntea\njam\u3000egg\n", Options{}, "spaces between the items"},
	"lists":         {"egg tea egg \ntea\n\njam  egg\n", Options{}, "spaces between the items"},
	"lists, commas": {"egg,tea,egg\ntea,,\njam,egg,\n", Options{}, "none as a header"},
	"lists, remark": {"# May\negg tea egg\ntea\njam egg\n", Options{Layout: Lists}, "comments: 1"},
}

func TestFormsReadAlike(t *testing.T) {
	for name, f := range goodForms {
		notices := ""
		f.opts.File.Notice = func(message string) { notices += message }
		b, err := Read(t.Context(), write(t, f.text), f.opts)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := contents(b); got != cleanContents || !strings.Contains(notices, f.want) || f.want == "" && notices != "" {
			t.Errorf("%s: got %s with the notices %q", name, got, notices)
		}
	}
}

var badForms = []form{
	{"order,item,qty\n1,egg,\n", orders, `line 2: column "qty": the quantity is empty; fill it in`},
	{"order,item,qty\n1,egg,two\n", orders, `line 2: column "qty": "two" is not a number`},
	{"order,item,qty\n1,egg,1.5\n", orders, "not a whole number"},
	{"order,item,qty\n1,egg,\"1,000\"\n", orders, "give decimal="},
	{"order,item,qty\n1,egg,1e12\n", orders, "limit"},
	{"order,item,qty\n1,egg,1e9\n1,egg,1\n", orders, "limit"},
	{"order,item,qty\n1,egg,2\n,tea,2\n", orders, `line 3: column "order" is empty`},
	{"order,item,qty\n1,egg,0\n", orders, "no basket"},
	{"order,sku,qty\n1,egg,1\n", orders, `no column "item"`},
	{"order,item,qty\n1,egg,2\n1,tea,1\n", Options{}, "look like those of order lines"},
	{"order,item\n1,egg\n1,tea\n", Options{}, "look like those of order lines"},
	{"order,what,count\n1,egg,2\n1,tea,1\n", Options{Basket: "order"}, "look like those of order lines"},
	{"a,b,c\n1,2,3\n", Options{Item: "a"}, "needs both"},
	{"a,b,c\n1,2,3\n", Options{Basket: "a", Item: "A"}, "given twice"},
	{"a,b,c\n1,2,3\n", Options{Layout: "tall"}, `layout is "tall"`},
	{"tea,egg\n1,2\n1,two\n3,4\n", Options{}, `line 3: column "egg": "two" is not a number`},
	{"tea,tea\n1,2\n", Options{}, "both named"},
	{"101,102,103\n0,0,1\n1,1,0\n", Options{}, "give layout="},
	{"order,item,qty\n#N/A,egg,1\n", orders, `line 2: "#N/A" is a spreadsheet's error`},
	{"order,item,qty\n1,#REF!,1\n", orders, `line 2: "#REF!" is a spreadsheet's error`},
	{"tea,egg\n1,#VALUE!\n2,#VALUE!\n", Options{}, `line 2: column "egg": "#VALUE!" is a spreadsheet's error`},
	{"order,item,qty\nNaN,egg,1\n", orders, `line 2: column "order" is NaN`},
	{"May sales\n1 2 3\n2 3\n", Options{}, "may be a title"},
	{"Sales, May\n1 2 3\n2 3\n", Options{}, "may be a title"},
}

func TestBadFormsAreRefused(t *testing.T) {
	for _, f := range badForms {
		if _, err := Read(t.Context(), write(t, f.text), f.opts); err == nil || !strings.Contains(err.Error(), f.want) {
			t.Errorf("%q: got %v, want %q", f.text, err, f.want)
		}
	}
}

func TestAnAccentIsOneLetterHoweverStored(t *testing.T) {
	b, err := Read(t.Context(), write(t, "order,item\n1,the\u0301\n1,th\u00e9\n2,the\u0301\n"), noQuantity)
	if err != nil || contents(b) != "th\u00e9:2 | th\u00e9:1" {
		t.Fatal(b, err)
	}
}

func TestASpaceIsOneSpaceHoweverStored(t *testing.T) {
	b, err := Read(t.Context(), write(t, "order,item\n1,oat\u00A0milk\n1,oat milk\n"), noQuantity)
	if err != nil || contents(b) != "oat milk:2" {
		t.Fatal(b, err)
	}
	if n, err := b.Support(map[string]int{"oat\u00A0milk": 2}); n != 1 {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestLookAlikesAreToldOf(t *testing.T) {
	notice, opts := "", noQuantity
	opts.File.Notice = func(message string) { notice = message }
	b, err := Read(t.Context(), write(t, "order,item\n1,tea\n1,TEA\n1,tea.\n"), opts)
	if err != nil || len(b.Items()) != 3 || !strings.Contains(notice, `kept apart: 2, such as "tea", "TEA"`) {
		t.Errorf("got %v with the notice %q", err, notice)
	}
}

func TestDoubtfulItemsAreToldOf(t *testing.T) {
	notice := ""
	var opts Options
	opts.File.Notice = func(message string) { notice = message }
	for text, want := range map[string]string{
		"tea,egg,pieces\n1,0,1\n1,1,2\n0,1,1\n2,0,2\n1,1,2\n":  `"pieces"`,
		"card,tea,egg\n71,1,0\n72,1,1\n75,0,1\n3,2,0\n9,1,1\n": `"card"`,
		"date,tea\n1,0\n0,1\n":                                 `"date"`,
	} {
		if _, err := Read(t.Context(), write(t, text), opts); err != nil || !strings.Contains(notice, "look like ids or totals: "+want+";") {
			t.Errorf("%q: got %v with the notice %q", text, err, notice)
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	paths := write(t, "order,item\n1,egg\n2,tea\n1,tea", "item;order\negg;1\njam;3\negg;3")
	if b, err := Read(t.Context(), paths, noQuantity); err != nil || contents(b) != cleanContents {
		t.Errorf("got %v, %v", b, err)
	}
	if _, err := Read(t.Context(), append(paths, paths[0]), noQuantity); err == nil || !strings.Contains(err.Error(), "listed twice") {
		t.Errorf("got %v", err)
	}
}

func TestItemsAndGrids(t *testing.T) {
	b, err := Read(t.Context(), write(t, "10 9 9 9\n10\tA\ta\n10 9"), Options{Layout: Lists})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(b.Items(), b.Top(3)); got != "[9 10 A a] [10 9 A]" {
		t.Errorf("got %s", got)
	}
	for most, want := range map[int][]int{0: {3, 1, 1, 1}, 2: {2, 2, 2, 2}} {
		if g, err := b.Grid(b.Items(), most); err != nil || !slices.Equal(g.Maxima(), want) {
			t.Errorf("up to %d: got %v, %v", most, g, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, form := range goodForms {
		f.Add(form.text)
	}
	for _, form := range badForms {
		f.Add(form.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		paths := write(t, text)
		for _, opts := range []Options{{}, orders, {Layout: Wide}, {Layout: Lists}} {
			b, err := Read(t.Context(), paths, opts)
			if err != nil {
				continue
			}
			for _, it := range b.items {
				if n, err := b.Support(map[string]int{it.name: 1}); err != nil || n != len(it.purchases) || it.name == "" {
					t.Errorf("%q has %d purchases, but a support of %d, %v", it.name, len(it.purchases), n, err)
				}
			}
		}
	})
}
