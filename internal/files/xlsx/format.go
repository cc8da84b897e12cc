package xlsx

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// format is what a number's format says of its meaning.
type format int

const (
	plain       format = iota
	percent            // 0.5 is shown as 50%
	percentSign        // 50 is shown as 50%
	date
)

func (b *Book) readFormats(part string) error {
	if b.parts[part] == nil {
		return nil
	}
	type numbered struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Own    []numbered `xml:"numFmts>numFmt"`
		Styles []numbered `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &styles)
	known := map[int]format{9: percent, 10: percent}
	for _, id := range []int{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58} { // from 27 on, East Asian
		known[id] = date
	}
	for _, own := range styles.Own {
		known[own.ID] = formatOf(own.Code)
	}
	for _, style := range styles.Styles {
		b.formats = append(b.formats, known[style.ID])
	}
	return err
}

// literals matches the parts of a format that are shown as they stand, and those that give a colour, a locale or padding.
var literals = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|\[[^]]*]|[\\_*].`) })

func formatOf(code string) format {
	switch active := strings.ToLower(literals().ReplaceAllString(code, "")); {
	case strings.Contains(active, "%"):
		return percent
	case strings.Contains(code, `%"`) || strings.Contains(code, `\%`):
		return percentSign
	case !strings.ContainsAny(active, "0#") && (strings.Contains(active, "yy") || strings.Contains(active, "m") && strings.Contains(active, "d")):
		return date
	}
	return plain
}

func (f format) apply(cell *Cell, from1904 bool) {
	switch f {
	case percent:
		cell.Percent = true
	case percentSign:
		cell.Text += "%"
	case date:
		const day, firstSerial, lastSerial = 24 * 60 * 60, -100_000, 100_000
		serial, err := strconv.ParseFloat(cell.Text, 64)
		if err != nil || !(firstSerial < serial && serial < lastSerial) {
			return
		}
		if from1904 {
			serial += 1462
		} else if 0 < serial && serial < 60 { // Spreadsheets count a 29 February 1900.
			serial++
		}
		moment := time.Unix(int64(math.Round((serial-25569)*day)), 0).UTC()
		cell.Text = strings.TrimSuffix(moment.Format(time.DateTime), " 00:00:00")
	}
}
