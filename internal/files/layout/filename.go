package layout

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// downloadNames match what vendors call the file of one asset, and capture the asset.
var downloadNames = sync.OnceValue(func() (all []*regexp.Regexp) {
	for _, pattern := range []string{
		`(.+) (?:Historical Data|Stock Price History|Historische Daten|- Données Historiques|Dados Históricos|Dati Storici)`, // Investing.com
		`Datos históricos (.+)`,
		`(?:daily|weekly|monthly)_(?:adjusted_)?(.+)`,  // Alpha Vantage
		`(.+)_(?:us|uk|de|jp|hk|hu)_[dwmqy]`,           // Stooq
		`Download Data - [A-Z]+_[A-Z]+_[A-Z]*_(.+)`,    // MarketWatch
		`[A-Z]+_(?:DLY_)?(.+), 1?[DWM](?:_[0-9a-f]+)?`, // TradingView
	} {
		// A browser numbers a second download of the same name.
		all = append(all, regexp.MustCompile(`^`+pattern+`(?: ?\(\d+\))?$`))
	}
	return all
})

// plainSheets are names of sheets that say nothing of the asset.
var plainSheets = []string{"sheet", "tabelle", "feuil", "hoja", "foglio", "planilha", "blad", "data", "prices", "history", "historical", "worksheet"}

// NameFromFile takes off a file's name its folder, its extensions and what download pages add.
// One of several sheets, or a member of an archive, goes by its own name.
func NameFromFile(file string) string {
	name, part, _ := strings.Cut(filepath.Base(file), "#")
	if part != "" && !slices.Contains(plainSheets, strings.ToLower(strings.TrimRight(part, "0123456789 "))) {
		name = part
	}
	for _, extension := range []string{".gz", ".zip", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".dat"} {
		if n := len(name) - len(extension); n > 0 && strings.EqualFold(name[n:], extension) {
			name = name[:n]
		}
	}
	name = norm.NFC.String(name)
	for _, pattern := range downloadNames() {
		if match := pattern.FindStringSubmatch(name); match != nil {
			return match[1]
		}
	}
	return name
}
