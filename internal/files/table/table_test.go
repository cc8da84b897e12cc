package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, text string) *Table {
	t.Helper()
	table, err := File{Name: "f", Reader: strings.NewReader(text)}.Read(MarketRole)
	must(t, err)
	return table
}

// show gives each row as its line and its cells, or else the error.
func show(table *Table, err error) string {
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, r := range table.Rows {
		rows = append(rows, fmt.Sprint(r.Line, ":", strings.Join(r.Cells, "¦")))
	}
	return strings.Join(rows, " ")
}

func gzipped(t testing.TB, text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(text))
	must(t, err, w.Close())
	return b.String()
}

func zipped(t testing.TB, namesAndTexts ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(namesAndTexts, 2) {
		f, err := w.Create(pair[0])
		must(t, err)
		_, err = f.Write([]byte(pair[1]))
		must(t, err)
	}
	must(t, w.Close())
	return b.String()
}

func TestShapesAndEncodings(t *testing.T) {
	const text, want = "né,€\nx,1\n", "1:né¦€ 2:x¦1"
	bigEndian, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	must(t, err)
	for content, want := range map[string]string{
		text: want, bom + text: want, bigEndian: want, "n\xe9,\x80\r\nx,1": want, "né;€\rx;1\r\x1a": want, "né|€\r\r\nx|1": want,
		" né \t\u00a0€\nx\t1": want, "né,\t€\nx,\t1": want, "né  €\n x 1 ": want, gzipped(t, text): want,
		zipped(t, "README.txt", "words", "__MACOSX/._a.csv", "\x00", "a.csv", text): want,
		"a\x00,\x00b\x00\n\x00":                  "1:a¦b",
		"sep=;\na,b;1":                           "2:a,b¦1",
		"a;b\n2024-01-02;1,5\n2024-01-03;2,5":    "1:a¦b 2:2024-01-02¦1,5 3:2024-01-03¦2,5",
		"a,b\n\"x\n\"\"y\"\",z\", \"1\"\n,\nc,2": "1:a¦b 2:x\n\"y\",z¦1 5:c¦2",
		"5\" pipe,=\"007\"":                      "1:5\" pipe¦007",
		"a,b\n\"x,1\ny,2":                        "f:2: column 1: a quotation mark is opened and never closed",
		" \n,,\n":                                "f is empty",
		gzipped(t, text)[:20]:                    "f is cut short; download or save it again",
		zipped(t, "a.csv", text, "b.csv", text):  "f holds 2 files; name one, as in f#a.csv",
		"\x01\x02\x00\x03\x04\x05\x06\x07":       "f is not text; save it as CSV or .xlsx",
		"\xd0\xcf\x11\xe0":                       "f is an old .xls workbook, or one with a password; save it as .xlsx or CSV",
		strings.Repeat("1,", MaxColumns+1):       "f:1: the row has more than the limit of 200000 columns",
	} {
		t.Chdir(t.TempDir())
		must(t, os.WriteFile("f", []byte(content), 0o600))
		if got := show(File{Name: "f"}.Read(MarketRole)); got != want {
			t.Errorf("%.60q gives %.200q, want %q", content, got, want)
		}
	}
	if got := show(File{Reader: strings.NewReader(gzipped(t, text))}.Read(MarketRole)); got != want {
		t.Errorf("a stream gives %q", got)
	}
}

func TestStatedSizeIsRefusedUnread(t *testing.T) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "a.csv", Method: zip.Deflate, UncompressedSize64: 1 << 31})
	must(t, err, w.Close())
	if got := show(File{Reader: &b}.Read(MarketRole)); !strings.Contains(got, "unpacks to more than 256 MB") {
		t.Error(got)
	}
}

func TestWorkbook(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "b.xlsx")
	fill := func(sheet string, last any) {
		_, err := book.NewSheet(sheet)
		must(t, err, book.SetSheetRow(sheet, "B2", &[]any{"Date", "=1+1"}),
			book.SetSheetRow(sheet, "B3", &[]any{time.Date(2024, 3, 31, 0, 0, 0, 0, time.UTC), 0.123456789012345}),
			book.SetSheetRow(sheet, "B5", &[]any{"2024-04-01", last}), book.SaveAs(path))
	}
	check := func(path string, opts Options, want string) {
		t.Helper()
		if got := show(File{Name: path, Options: opts}.Read(MarketRole)); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	must(t, book.SetCellValue("Sheet1", "A1", "A cover page"))
	fill("Prices", 1)
	check(path, Options{}, "2:¦Date¦=1+1 3:¦2024-03-31¦0.123456789012345 5:¦2024-04-01¦1")
	fill("Other", 2)
	check(path, Options{}, "Prices, Other; choose one with --sheet")
	check(path, Options{Sheet: "other"}, "01¦2")
	check(path+"#Prices", Options{Sheet: "3"}, "01¦1")
	check(path, Options{Sheet: "Prizes"}, "did you mean Prices?")

	book = excelize.NewFile()
	must(t, book.SetCellDefault("Sheet1", "A1", "0.12345678901234568"), book.SaveAs(path))
	check(path, Options{}, "1:0.12345678901234568")
	must(t, book.SetCellFormula("Sheet1", "B1", "A1*2"), book.SaveAs(path))
	check(path, Options{}, "the formula in B1")
}

// sheetOf makes a workbook of one sheet. Its styles are: 1 a percentage, 2 a date, 3 a number before a percent sign.
func sheetOf(t *testing.T, rows, settings string) (*Table, error) {
	content := zipped(t, "xl/workbook.xml", `<workbook xmlns:r="r">`+settings+`<sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="/xl/s.xml"/></Relationships>`,
		"xl/sharedStrings.xml", `<sst><si><r><t>A</t></r><r><t>_x0026_B</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0\%"/></numFmts>`+
			`<cellXfs><xf/><xf numFmtId="10"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/s.xml", "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	return File{Name: "b.xlsx", Reader: strings.NewReader(content)}.Read(MarketRole)
}

func TestCellsOfWorkbooks(t *testing.T) {
	const top, lazy = `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>min (%)</t></is></c></row>`, `<calcPr fullCalcOnLoad="1"/>`
	for want, c := range map[string][2]string{
		"1:A&B¦min (%) 2:1926-01-31¦5.5%": {`<row><c s="2"><v>9528</v></c><c s="3"><v>5.5</v></c></row>`},
		"2:1871-01-01¦¦1900-01-31":        {`<row><c s="2"><v>-10590</v></c><c r="C2" s="2"><v>31</v></c></row>`},
		"2:1904-01-02 12:00:00":           {`<row><c s="2"><v>1.5</v></c></row>`, `<workbookPr date1904="1"/>`},
		"2:0¦¦1":                          {`<row><c><f>1-1</f><v>0</v></c><c t="str"><f>""</f><v></v></c><c><v>1</v></c></row>`},
		"b.xlsx:900: the formula in B900": {`<row r="900"><c r="B900"><f>IF(A1="","",1)</f><v/></c></row>`},
		"the formula in A2":               {`<row><c><f>B1*2</f><v>0</v></c></row>`, lazy},
		"2:0¦3":                           {`<row><c><f>1-1</f><v>0</v></c><c><f>1+2</f><v>3</v></c></row>`, lazy},
		"damaged workbook (the text":      {`<row><c t="s"><v>7</v></c></row>`},
	} {
		if got := show(sheetOf(t, top+c[0], c[1])); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	sheet, err := sheetOf(t, top+`<row><c><v>1</v></c><c s="1"><v>0.5</v></c></row><row><c><v>2</v></c><c><v>50</v></c></row>`, "")
	must(t, err)
	for _, r := range sheet.Rows[1:] {
		if n, err := Optional(&Frame{Table: sheet, Header: sheet.Rows[0]}, PlainNumbers(), r, 1, "it"); n.Value != 0.5 {
			t.Errorf("line %d gives %v, %v", r.Line, n.Value, err)
		}
	}
}

func TestProtectedNamesReadBack(t *testing.T) {
	names := []string{"=1+1", "+A", "-5", "@x", "'=1+1", "''-", "'plain", "O'Neil", `="7"`, "=a,b", "\tx"}
	var b strings.Builder
	w := csv.NewWriter(&b)
	for _, name := range names {
		if strings.ContainsAny(Protect(name)[:1], "=+-@\t") {
			t.Errorf("%q is not protected", name)
		}
		must(t, w.Write([]string{Protect(name), "1"}))
	}
	w.Flush()
	for i, r := range parse(t, b.String()).Rows {
		if r.Cell(0) != names[i] {
			t.Errorf("%q reads back as %q", names[i], r.Cell(0))
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{"a,b\nx,1\n", "sep=;\n\"a\"\"\";1,5", "\xff\xfea\x00", "Title\n\n,A,B\nA,1,2\nB,2,1\n\nNote: x", gzipped(f, "a b\n1 2"), zipped(f, "xl/workbook.xml", "<")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		source, err := File{Reader: bytes.NewReader(content)}.Open()
		if err != nil {
			return
		}
		if grid := source.Grid(); grid != nil {
			grid.Scan(func(string, []float64) bool { return true })
		}
		table, err := source.Table()
		if err != nil {
			return
		}
		line := 0
		for _, r := range table.Rows {
			if r.Line <= line || r.Extent() == 0 {
				t.Fatalf("row %v follows line %d", r, line)
			}
			line = r.Line
		}
		if frame, err := table.Frame("a", "b"); err == nil {
			_ = frame.CheckHeader(-1)
		}
	})
}
