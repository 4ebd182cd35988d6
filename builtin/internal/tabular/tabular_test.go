package tabular

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

// values reads raw as read_table does, and prints the names and rows.
func values(raw string, opts Options) (string, error) {
	f, err := parse(context.Background(), "t.csv", raw, opts)
	if err != nil {
		return "", err
	}
	t, err := f.Table()
	if err != nil {
		return "", err
	}
	names, rows, err := t.Values()
	return strings.ReplaceAll(fmt.Sprintf("%q %#v", names, rows), "[]interface {}", ""), err
}

const (
	clean       = "name,size,n\ncafé,1.5,2\ntea,2,3\n"
	cleanValues = `["name" "size" "n"] []{{"café", 1.5, 2}, {"tea", 2, 3}}`
)

// savedForms all hold the clean table. They also seed the fuzzer.
var savedForms = map[string]string{
	"clean":           clean,
	"mark":            "\uFEFF" + clean,
	"Windows-1252":    strings.Replace(clean, "é", "\xE9", 1),
	"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":              strings.ReplaceAll(clean, "\n", "\r"),
	"tabs":            strings.ReplaceAll(clean, ",", "\t"),
	"decimal commas":  "name;size;n\ncafé;1,5;2\ntea;2,0;3,0",
	"sep line":        "sep=|\n" + strings.ReplaceAll(clean, ",", "|"),
	"title":           "Sales, 2024\n\n" + clean,
	"padded title":    "Sales,,\n,,\nExported,today,\n" + clean,
	"empty rows":      "\nname,size,n\n  \ncafé,1.5,2\n,,\ntea,2,3\n\n\x1A",
	"spaces":          "name , size,n\n \"café\" , 1.5,\u00A02\ntea,2,3\n",
	"last separator":  strings.ReplaceAll(clean, "\n", ",\n"),
	"row names":       ",name,size,n\n0,café,1.5,2\n1,tea,2,3\n",
	"joined files":    "name,size,n\ncafé,1.5,2\n\uFEFFname,size,n\ntea,2,3\n",
	"code fence":      "```csv\n" + clean + "```\n",
	"ARFF":            "% a\n@RELATION r\n@attribute 'name' {café,tea}\n@attribute size real\n@Attribute n numeric\n@data\n'café', 1.5, 2 % b\ntea,2,3",
	"sparse ARFF":     "@relation r\n@attribute name{café,tea}\n@attribute size real\n@attribute n numeric\n@data\n{1 1.5, 2 2}\n{0 'tea',1 2,2 3}",
	"UTF-16 and tabs": utf16(strings.ReplaceAll(clean, ",", "\t")),
}

func utf16(s string) string {
	b := []byte{0xFF, 0xFE}
	for _, r := range s {
		b = append(b, byte(r), byte(r>>8))
	}
	return string(b)
}

func TestSavedFormsReadAlike(t *testing.T) {
	for name, raw := range savedForms {
		if got, err := values(raw, Options{}); got != cleanValues {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

// badForms maps a file to a part of its error. They also seed the fuzzer.
var badForms = map[string]string{
	"":                                       "t.csv: the file is empty",
	"a,b\n1,2\n3\n4,5\n":                     "line 3: the row has 1 of the table's 2 cells",
	"a,b\n1,2\n1,2,3\n4,5\n6,7\n8,9\n":       "line 3: the row has 3 cells",
	"a,b\n1,2,3\n":                           "line 2: the row has 3 cells",
	"a,b\n\"x\ny\",2\n\"3,4\n":               "line 4: a quote is opened and never closed",
	"a,a\n1,2\n":                             `columns 1 and 2 are both named "a"`,
	"a;b\nx;1.234\n":                         `line 2: column "b": "1.234" may have`,
	"a,b\nx,\x81\n":                          "line 2: the text is not UTF-8",
	"a,b\n\x00":                              "not a text file",
	"\xD0\xCF\x11\xE0":                       "old .xls",
	"PK\x03\x04":                             "damaged or cut short",
	"@relation r\n@attribute a real\n":       "no @data",
	"@attribute a real\n@data\n{1 2}":        "line 3: a sparse row",
	"@attribute a real\n@data\n{0 2":         "line 3: a sparse row",
	"@attribute a string\n@data\n'x":         "line 3: a quote",
	"@attribute a relational\n@data\n1\n2\n": "relational",
}

func TestBadFormsAreRefused(t *testing.T) {
	for raw, want := range badForms {
		if got, err := values(raw, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v; want %q", raw, got, err, want)
		}
	}
	if _, err := values(strings.Repeat(",", maxColumns)+"x", Options{Separator: ","}); err == nil {
		t.Error("a row past the column limit was read")
	}
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		raw  string
		opts Options
		want string
	}{
		{"a,b,c\n007,TRUE,\n8,false,x\n", Options{}, `{{"007", true, interface {}(nil)}, {"8", false, "x"}}`},
		{"a,b\n12\" rule,\"Best\" mug\n", Options{}, `{{"12\" rule", "\"Best\" mug"}}`},
		{"a;b\n1.234;2,5\n", Options{}, `{{1234, 2.5}}`},
		{"a;b\n1.234;2.5\n", Options{}, `{{1.234, 2.5}}`},
		{"a;b\n1.234;1 234,5\n", Options{Decimal: ","}, `{{1234, 1234.5}}`},
		{"a,b\n\"1,234.5\",−1e2\n", Options{}, `{{1234.5, -100}}`},
		{"a,b\nNaN,0x10\n", Options{}, `{{"NaN", "0x10"}}`},
		{"a\n9007199254740993\n", Options{}, `{{9007199254740993}}`},
		{"a\n\xE4\xE0\n", Options{Encoding: "cp1251"}, `{{"да"}}`},
		{"a,b\né,\xE9\n", Options{}, `{{"é", "é"}}`},
		{"v\n3.9\n3.10\n4\n", Options{}, `{{"3.9"}, {"3.10"}, {"4"}}`},
		{"v;n\n3,9;２．５\n3,10;１\n", Options{}, `{{"3.9", 2.5}, {"3.10", 1}}`},
		{"v\n3.1\n3.10\n", Options{}, `{{"3.1"}, {"3.10"}}`},
		{"v\n3.9\n3.10\n", Options{Decimal: "."}, `{{3.9}, {3.1}}`},
		{"App version\n1.20\n1.21\n", Options{}, `{{"1.20"}, {"1.21"}}`},
		{"version\n1.2\n1.3\n", Options{}, `{{1.2}, {1.3}}`},
		{"dotnet\n6.0\n7.0\n", Options{}, `{{"6.0"}, {"7.0"}}`},
		{"a,price\n2.50,2.5\n3.10,2.10\n", Options{}, `{{2.5, 2.5}, {3.1, 2.1}}`},
		{"a,b\n2.50,1e-3\n3.1,2\n", Options{KeepSpelling: true}, `{{"2.50", "1e-3"}, {3.1, 2}}`},
		{"a,b\n2.50,1\n3,2\n", Options{Text: []string{"A"}}, `{{"2.50", 1}, {"3", 2}}`},
		{"v,flag,border\n1.20,'-O2,lower_unit\n", Options{}, `{{"1.20", "-O2", "lower_unit"}}`},
		{"a  b\n 1\t2 \n", Options{Separator: " "}, `{{1, 2}}`},
	} {
		if got, err := values(c.raw, c.opts); !strings.HasSuffix(got, c.want) {
			t.Errorf("%q: got %s, %v; want %s", c.raw, got, err, c.want)
		}
	}
}

func TestColumnsByName(t *testing.T) {
	f, _ := parse(context.Background(), "t.csv", "a title,with,three cells\nQTY , Invoice No,qty\n1,2,3\n", Options{})
	table, err := f.Table("invoice_no", "qty")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"InvoiceNo": 1, "QTY": 0, "qty": 2} {
		if got, err := table.Column(name); got != want || err != nil {
			t.Errorf("%s: got %d, %v", name, got, err)
		}
	}
	if _, err := table.Column("Qty"); err == nil {
		t.Error("an ambiguous name was accepted")
	}
	if _, err := f.Table("qty", "item"); err == nil || !strings.Contains(err.Error(), `line 2: no column "item"; the columns are "QTY"`) {
		t.Errorf("got %v", err)
	}
}

func TestSplitsWhatEncodingCSVWrites(t *testing.T) {
	cell := rapid.Map(rapid.StringOfN(rapid.RuneFrom([]rune("a1é ,;\t\"\n")), 0, 5, -1), trim)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(cell, 3, 3), 0, 5).Draw(t, "rows")
		rows = slices.DeleteFunc(slices.Insert(rows, 0, []string{"x", "y", "z"}), func(r []string) bool { return filled(r) == 0 })
		var b strings.Builder
		w := csv.NewWriter(&b)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator")
		_ = w.WriteAll(rows)
		f, err := parse(context.Background(), "t.csv", b.String(), Options{Separator: string(w.Comma)})
		if err != nil {
			t.Fatal(err)
		}
		var got [][]string
		for _, r := range f.Head() {
			got = append(got, r.Cells)
		}
		if diff := cmp.Diff(rows, got); diff != "" {
			t.Fatal(diff)
		}
	})
}

// workbook has the clean table on each of the named sheets, below a title and
// with a number format that hides the fraction.
func workbook(t testing.TB, sheets ...string) string {
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Notes")
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	for _, s := range sheets {
		_, _ = book.NewSheet(s)
		_ = book.SetCellValue(s, "A1", "Sales")
		for i, row := range [][]any{{"name", "size", "n"}, {"café", 1.5, 2}, {"tea ", 2, "3"}} {
			_ = book.SetSheetRow(s, fmt.Sprint("B", i+3), &row)
		}
		_ = book.SetCellStyle(s, "C4", "C5", rounded)
	}
	b, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestWorkbook(t *testing.T) {
	if got, err := values(workbook(t, "May"), Options{}); got != cleanValues {
		t.Errorf("got %s, %v", got, err)
	}
	two := workbook(t, "May", "June")
	if got, err := values(two, Options{Sheet: "june"}); got != cleanValues {
		t.Errorf("got %s, %v", got, err)
	}
	for _, sheet := range []string{"", "July"} {
		if _, err := values(two, Options{Sheet: sheet}); err == nil || !strings.Contains(err.Error(), `"May", "June"`) {
			t.Errorf("sheet %q: got %v", sheet, err)
		}
	}
}

func TestWorkbookArchiveIsChecked(t *testing.T) {
	const sheet = "<worksheet><sheetData><row>"
	for declared, want := range map[uint64]string{5 << 30: "unpacks to more than the limit", 3: "damaged", uint64(len(sheet)): "damaged"} {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		_, _ = w.Create("xl/workbook.xml")
		part, _ := w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: declared, CompressedSize64: uint64(len(sheet))})
		_, _ = part.Write([]byte(sheet))
		_ = w.Close()
		if _, err := values(b.String(), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("declared size %d: got %v", declared, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, raw := range savedForms {
		f.Add(raw)
	}
	for raw := range badForms {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		if _, err := values(raw, Options{}); err != nil && !strings.HasPrefix(err.Error(), "t.csv: ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
