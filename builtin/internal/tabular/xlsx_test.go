package tabular

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// withSheet returns a workbook with the given XML below a header row of a and b.
// Its styles are: 1 "00", 2 a time to the minute, 3 "hh:mm". It asks to be recalculated.
func withSheet(t testing.TB, rows, after string) string {
	book := excelize.NewFile()
	for _, format := range []string{"00", "yyyy-mm-dd hh:mm", "hh:mm"} {
		_, _ = book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	}
	_ = book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	clean, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	parts, _ := zip.NewReader(bytes.NewReader(clean.Bytes()), int64(clean.Len()))
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, part := range parts.File {
		if !strings.HasSuffix(part.Name, "sheet1.xml") {
			_ = archive.Copy(part)
			continue
		}
		w, _ := archive.Create(part.Name)
		_, _ = io.WriteString(w, "<worksheet><sheetData>"+row(text("a"), text("b"))+rows+"</sheetData>"+after+"</worksheet>")
	}
	_ = archive.Close()
	return b.String()
}

func row(cells ...string) string { return "<row>" + strings.Join(cells, "") + "</row>" }
func text(s string) string       { return `<c t="inlineStr"><is><t>` + s + "</t></is></c>" }
func number(x string) string     { return styled("0", x) }

func styled(style, x string) string { return `<c s="` + style + `"><v>` + x + "</v></c>" }
func formula(value string) string   { return "<c><f>A2*2</f>" + value + "</c>" }

func TestWorkbookValuesAreNotWhatIsShown(t *testing.T) {
	one := number("1")
	for name, c := range map[string]struct{ rows, after, want string }{
		"long ids":         {row(number("1234567890123456"), one) + row(number("1.234567890123457E+15"), one), "", "{{1234567890123456, 1}, {1234567890123457, 1}}"},
		"rounding error":   {row(number("0.30000000000000004"), one), "", "{{0.3, 1}}"},
		"codes":            {row(styled("1", "7"), styled("1", "2.5")) + row(styled("1", "12"), styled("1", "7")), "", `{{"07", 2.5}, {"12", 7}}`},
		"seconds":          {row(styled("2", "45293.50005787037"), one) + row(styled("2", "45293.500231481484"), one), "", `{{"2024-01-02 12:00:05", 1}, {"2024-01-02 12:00:20", 1}}`},
		"seconds of a day": {row(styled("3", "0.50005787037"), one) + row(styled("3", "0.5"), one), "", `{{"12:00:05", 1}, {"12:00:00", 1}}`},
		"times as shown":   {row(styled("2", "45293.5"), one) + row(styled("2", "45293.75"), one), "", `{{"2024-01-02 12:00", 1}, {"2024-01-02 18:00", 1}}`},
		"merged":           {row(number("7"), one) + row("<c/>", number("2")), `<mergeCells><mergeCell ref="A2:A9"/></mergeCells>`, "{{7, 1}, {7, 2}}"},
		"stored values":    {row(one, formula("<v>0</v>")) + row(one, formula("<v>2</v>")), "", "{{1, 0}, {1, 2}}"},
		"stored as empty":  {row(one, one) + row(one, `<c t="str"><f>""</f><v></v></c>`), "", "{{1, 1}, {1, interface {}(nil)}}"},
		"total":            {row(text("x"), one) + row(text("Total"), formula("")), "", `{{"x", 1}, {"Total", interface {}(nil)}}`},

		"no stored value": {row(one, formula("<v/>")), "", "row 2: the formula in cell B2 has no stored value"},
		"stored as 0":     {row(one, formula("<v>0</v>")), "", "row 2: the formula in cell B2 has no stored value"},
		"bare ampersand":  {row(one, one) + row(text("R&D"), one) + row(one, one), "", "is damaged: at row 3: XML syntax error"},
		"unclosed cell":   {row(one, "<c><v>1</v>") + row(one, one), "", "is damaged: at row 2"},
		"missing text":    {row(one, `<c t="s"><v>99</v></c>`), "", "the text of cell B2 is missing"},
		"row twice":       {`<row r="1">` + one + "</row>", "", "out of order"},
		"deep nesting":    {row(one, one), strings.Repeat("<x>", 2*maxDepth), "nested deeper than the limit"},
	} {
		got, err := values(withSheet(t, c.rows, c.after), Options{})
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
