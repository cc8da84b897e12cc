// Package xlsx streams the cells of a workbook, with what their formats say about them. excelize, which writes our
// workbooks, gives a cell's format or formula only after loading its whole sheet, at four times the memory.
// The parts are those of ECMA-376, part 1, chapter 18.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// Book is an open workbook.
type Book struct {
	Sheets []Sheet
	// From1904 says that its dates count from 1904, and not from 1900.
	From1904 bool

	parts        map[string]*zip.File // by their names in lower case
	uncalculated bool                 // its writer asks for every formula to be calculated on opening
	strings      []string
	formats      []format // by style
}

// Sheet is a sheet's name, and where its cells are.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads all of a workbook but its sheets' cells.
func Open(content io.ReaderAt, size int64) (*Book, error) {
	archive, err := zip.NewReader(content, size)
	if err != nil {
		return nil, err
	}
	b := &Book{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		b.parts[partName(f.Name)] = f
	}
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := errors.Join(b.decode("xl/workbook.xml", &book), b.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return nil, err
	}
	b.From1904, b.uncalculated = book.Properties.From1904, book.Calculation.OnLoad
	targets := map[string]string{"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"} // by id, and by type
	for _, link := range links.All {
		if !strings.HasPrefix(link.Target, "/") {
			link.Target = "xl/" + link.Target
		}
		targets[link.ID], targets[path.Base(link.Type)] = partName(link.Target), partName(link.Target)
	}
	for _, s := range book.Sheets {
		b.Sheets = append(b.Sheets, Sheet{Name: s.Name, Hidden: s.State != "" && s.State != "visible", part: targets[s.ID]})
	}
	return b, errors.Join(b.readStrings(targets["sharedStrings"]), b.readFormats(targets["styles"]))
}

func partName(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

// read passes a decoder of a part to use.
func (b *Book) read(part string, use func(*xml.Decoder) error) error {
	if b.parts[part] == nil {
		return fmt.Errorf("it has no part %q", part)
	}
	r, err := b.parts[part].Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	d := xml.NewDecoder(r)
	d.CharsetReader = func(name string, text io.Reader) (io.Reader, error) {
		page, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return page.NewDecoder().Reader(text), nil
	}
	return use(d)
}

func (b *Book) decode(part string, v any) error {
	return b.read(part, func(d *xml.Decoder) error { return d.Decode(v) })
}

func (b *Book) readStrings(part string) error {
	if b.parts[part] == nil {
		return nil
	}
	return b.read(part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) error {
			if e.Name.Local != "si" {
				return nil
			}
			c, err := readContent(d)
			b.strings = append(b.strings, unescape(c.text))
			return err
		})
	})
}

// eachElement calls visit at the start of each element that visit itself has not read past.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for {
		token, err := d.Token()
		if e, starts := token.(xml.StartElement); starts {
			err = visit(e)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
