package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	// maxRatio bounds how far a file may unpack beyond freeBytes. Tables shrink by 3 to 20 times
	// and a diagonal matrix by some hundreds; deflate's own bound is 1,032.
	maxRatio  = 500
	freeBytes = 256 << 20
)

func isPacked(head []byte) bool {
	return bytes.HasPrefix(head, []byte(gzipMagic)) || bytes.HasPrefix(head, []byte(zipMagic))
}

// unpack goes by the content, since downloads are often misnamed.
func (s *Source) unpack() ([]*Source, error) {
	head, err := s.head(4)
	if err == nil && bytes.HasPrefix(head, []byte(gzipMagic)) {
		if err = s.gunzip(); err == nil {
			head, err = s.head(4)
		}
	}
	if err != nil {
		return nil, err
	}
	if string(head) == zipMagic {
		return s.unzip()
	}
	if s.part != "" {
		return nil, fmt.Errorf("%s is not a workbook or a zip archive, so it has no part %q", s.Name, s.part)
	}
	return []*Source{s}, nil
}

func (s *Source) unpackLimit() int64 { return min(MaxBytes, freeBytes+maxRatio*s.size) }

func (s *Source) unpacksTooFar() error {
	return fmt.Errorf("%s unpacks to more than %d MB, the limit for a file of its size", s.Name, s.unpackLimit()>>20)
}

// gunzip keeps content that has shrunk as much as tables do in one pass. Other content is measured first,
// so that a file past the limit is refused before memory is taken.
func (s *Source) gunzip() error {
	open := func() (io.Reader, error) {
		return gzip.NewReader(bufio.NewReaderSize(io.NewSectionReader(s.content, 0, s.size), 1<<16))
	}
	r, err := open()
	if err != nil {
		return s.failed(err)
	}
	var content blocks
	size, err := content.fill(r, min(32<<20+5*s.size, freeBytes))
	if err != nil {
		return s.failed(err)
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(r, s.unpackLimit()-size+1))
	if size+rest > s.unpackLimit() {
		return s.unpacksTooFar()
	}
	if err == nil && rest > 0 {
		if r, err = open(); err == nil {
			_, err = io.CopyN(io.Discard, r, size)
		}
		if err == nil {
			size, err = content.fill(r, size+rest)
		}
	}
	if err != nil {
		return s.failed(err)
	}
	s.content, s.size = content, size
	return nil
}

func (s *Source) unzip() ([]*Source, error) {
	archive, err := zip.NewReader(s.content, s.size)
	if err != nil {
		return nil, fmt.Errorf("%s is a damaged zip archive or workbook; download or save it again", s.Name)
	}
	var members []*zip.File
	var names []string
	room := uint64(s.unpackLimit())
	for _, f := range archive.File {
		if f.UncompressedSize64 > room {
			return nil, s.unpacksTooFar()
		}
		room -= f.UncompressedSize64
		switch f.Name {
		case "xl/workbook.xml":
			s.workbook = true
		case "xl/workbook.bin", "META-INF/manifest.xml":
			return nil, fmt.Errorf("%s is an .xlsb or OpenDocument workbook; save it as .xlsx or CSV", s.Name)
		}
		if s.part == f.Name || s.part == path.Base(f.Name) || s.part == "" && isData(f.Name) {
			members = append(members, f)
		}
		names = append(names, f.Name)
	}
	switch {
	case s.workbook:
		return []*Source{s}, nil
	case len(members) == 0 && s.part != "":
		return nil, fmt.Errorf("%s holds no file %q%s", s.Name, s.part, Suggest(s.part, names))
	case len(members) == 0:
		return nil, fmt.Errorf("%s holds no table", s.Name)
	}
	all := make([]*Source, len(members))
	for k, f := range members {
		if all[k], err = s.member(f); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// isData passes over folders, the files that macOS adds, and documents.
func isData(name string) bool {
	base := strings.ToLower(path.Base(name))
	return !strings.HasSuffix(name, "/") && !strings.HasPrefix(name, "__MACOSX") && !strings.HasPrefix(base, ".") &&
		!strings.HasPrefix(base, "readme") && !strings.HasPrefix(base, "licen") &&
		!slices.Contains([]string{".pdf", ".md", ".html", ".json", ".xml", ".png", ".docx", ".db"}, path.Ext(base))
}

func (s *Source) member(f *zip.File) (*Source, error) {
	m := &Source{Name: s.Name + "#" + f.Name, opts: s.opts}
	r, err := f.Open()
	if err != nil {
		return nil, m.failed(err)
	}
	defer func() { _ = r.Close() }()
	// Reading to the end verifies the checksum and the stated size.
	content := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	if m.size, err = content.ReadFrom(r); err != nil {
		return nil, m.failed(err)
	}
	m.content, m.workbook = bytes.NewReader(content.Bytes()), bytes.HasPrefix(content.Bytes(), []byte(zipMagic))
	return m, nil
}
