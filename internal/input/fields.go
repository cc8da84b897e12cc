package input

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/table"
)

// The fields that data vendors give for an asset, as table.Key gives them, each list best first.
var (
	indexFields  = []string{"totalreturnindex", "totreturnindexgrossdvds", "totreturnindexnetdvds", "totalreturnindexgrossdividends", "totalreturn", "tri"}
	returnFields = []string{"ret", "dlyret", "mthret", "daytodaytotreturngrossdvds", "totreturn"}
	priceFields  = []string{"adjclose", "adjustedclose", "closeadj", "closeadjusted", "adjusted", "adjprice", "adjustedprice", "adjclosingprice", "adjprc",
		"close", "closelast", "closeprice", "closingprice", "pxlast", "lastprice", "last", "prc", "dlyprc", "mthprc", "prccd", "prccm",
		"schlusskurs", "schluss", "zuletzt", "kurs", "clôture", "dernier", "cierre", "último", "ultimo", "chiusura", "slotkoers",
		"nav", "settle", "price", "prices"}
	// lesserFields are taken only where there is no price: a column called return is often derived from one, and rounded.
	lesserFields = []string{"return", "returns", "dailyreturn", "monthlyreturn", "retx", "logreturn", "logret", "value"}
	usableFields = slices.Concat(indexFields, returnFields, priceFields, lesserFields)

	otherFields = []string{"open", "high", "low", "volume", "vol", "change", "pctchange", "dividend", "dividends", "dividendamount", "divcash",
		"stocksplits", "splits", "splitcoefficient", "splitfactor", "capitalgains", "openint", "openinterest", "per", "time", "vwap", "turnover",
		"adjopen", "adjhigh", "adjlow", "adjvolume", "pxopen", "pxhigh", "pxlow", "pxvolume", "pxbid", "pxask", "bid", "ask", "marketcap", "shrout",
		"eröffnung", "hoch", "tief", "volumen", "erster", "stücke", "currency"}
)

func isField(header string) bool {
	key := table.Key(header)
	return slices.Contains(usableFields, key) || slices.Contains(otherFields, key)
}

// areFields tells a row of fields from a row of assets, among which LOW and OPEN are tickers.
func areFields(headers []string, wanted string) bool {
	known, filled, usable := 0, 0, false
	for _, header := range headers {
		key := table.Key(header)
		isWanted := key != "" && key == table.Key(wanted)
		if isWanted || isField(header) {
			known++
		}
		if header != "" {
			filled++
		}
		// These are too long to be tickers, so one is enough.
		if strings.Contains(key, "close") && slices.Contains(priceFields, key) || key == "pxlast" || key == "volume" {
			return true
		}
		usable = usable || isWanted || slices.Contains(usableFields, key)
	}
	return usable && 2*known > filled || known > 2 && known == filled
}

// pickField returns the place of the field to take.
func pickField(fields []string, wanted string) (int, error) {
	keys := make([]string, len(fields))
	for k, field := range fields {
		keys[k] = table.Key(field)
	}
	order := usableFields
	if wanted != "" {
		order = []string{table.Key(wanted)}
	}
	for _, key := range order {
		if k := slices.Index(keys, key); k >= 0 {
			if slices.Contains(keys[k+1:], key) {
				return 0, fmt.Errorf("the column %s is repeated; a row above must name the assets", fields[k])
			}
			return k, nil
		}
	}
	switch {
	case wanted != "":
		return 0, fmt.Errorf("--column %s is not among %s%s", wanted, some(fields), table.Suggest(wanted, fields))
	case len(fields) == 1 && !slices.Contains(otherFields, keys[0]):
		return 0, nil
	}
	return 0, fmt.Errorf("none of the columns %s is known as a price or a return; choose one with --column", some(fields))
}

// splitCompound reads a header that joins an asset and a field, as AAPL.Adjusted, Close_AAPL and ('Close', 'AAPL') do.
func splitCompound(header string) (asset, field string, ok bool) {
	const joints = " ._-:|,"
	if strings.HasPrefix(header, "('") {
		header = strings.NewReplacer("(", "", ")", "", "'", "").Replace(header)
	}
	for k := 1; k < len(header)-1 && len(header) < 100; k++ {
		if strings.IndexByte(joints, header[k]) < 0 {
			continue
		}
		left, right := strings.TrimRight(header[:k], joints), strings.TrimLeft(header[k:], joints)
		if isField(right) && len(right) > len(field) && left != "" {
			asset, field = left, right
		}
		if isField(left) && len(left) > len(field) && right != "" {
			asset, field = right, left
		}
	}
	return asset, field, field != "" && !isField(header)
}

// nameFromFile takes off a file's name its folder, its extensions and what download pages add.
func nameFromFile(file string) string {
	name := filepath.Base(file)
	if before, member, found := strings.Cut(name, ".zip#"); found && before != "" {
		name = member
	}
	name, _, _ = strings.Cut(name, "#")
	for _, extension := range []string{".gz", ".zip", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".dat"} {
		if n := len(name) - len(extension); n > 0 && strings.EqualFold(name[n:], extension) {
			name = name[:n]
		}
	}
	short := strings.TrimSuffix(strings.TrimSuffix(name, " Historical Data"), " Stock Price History")
	for _, period := range []string{"daily_", "weekly_", "monthly_"} {
		if rest, found := strings.CutPrefix(short, period); found {
			short = strings.TrimPrefix(rest, "adjusted_")
		}
	}
	if short == "" {
		return name
	}
	return short
}
