// Package field knows what data vendors call the prices, returns and other fields of an asset.
package field

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// The fields that data vendors give for an asset, as Key gives them, each list best first.
var (
	Indices = strings.Fields(`totalreturnindex totreturnindexgrossdvds totreturnindexnetdvds totalreturnindexgrossdividends totalreturn tri`)
	Returns = strings.Fields(`ret dlyret mthret daytodaytotreturngrossdvds totreturn`)
	Prices  = strings.Fields(`adjclose adjusted adjprc 調整後終値 终值复权 수정종가 splitadjusted
		close closelast closeprice closingprice closingvalue indexlevel indexvalue priceclose pxlast lastprice last prc dlyprc mthprc prccd prccm
		schlusskurs schluss zuletzt kurs clôture cloture clot dernier cours cierre último ultimo chiusura fechamento slotkoers laatste
		stängningskurs slutkurs senaste zamkniecie zamknięcie ostatnio kapanış şimdi закрытие цена 收盘 收盘价 收盤 收盤價 收市 終値 종가
		nav navpershare netassetvalue 单位净值 基準価額 settle price prices precio prezzo preço preis prix koers`)
	// Lesser are taken only where there is no price: a column called return is often derived from one, and rounded.
	Lesser       = strings.Fields(`return returns dailyreturn monthlyreturn retx logreturn logret value`)
	usableFields = slices.Concat(Indices, Returns, Prices, Lesser)

	activityFields = strings.Fields(`open high low volume vol totalvolume pxvolume turnover volumen umsatz stücke stuecke wolumen totalvolym hac объем объём
		开盘 开盘价 成交量 成交额 交易量 成交股數 始値 出来高 시가 거래량`)
	otherFields = strings.Fields(`open high low volume vol change pctchange dividend dividends dividendamount divcash exdividends
		stocksplits splits splitcoefficient splitfactor capitalgains openint openinterest per time vwap turnover totalvolume
		adjopen adjhigh adjlow adjvolume pxopen pxhigh pxlow pxvolume pxbid pxask bid ask marketcap shrout sharesoutstanding netassets currency
		eröffnung eroeffnung eröffn hoch tief volumen erster stücke stuecke umsatz währung
		ouv ouverture haut bas plushaut plusbas variation apertura máximo mínimo var massimo minimo abertura máxima mínima hoog laag
		öppningskurs högstakurs lägstakurs totalvolym öppen högst lägst otwarcie najwyzszy najnizszy najwyższy najniższy wolumen
		açılış yüksek düşük hac fark открытие откр максимум макс минимум мин объем объём изм
		开盘 开盘价 最高 最高价 最低 最低价 高 低 成交量 成交额 交易量 涨跌幅 開盤 開盤價 最高價 最低價 成交股數
		始値 高値 安値 出来高 変化率 前日比 시가 고가 저가 거래량 변동`)
)

// Key is table.Key without what vendors add to a field: "5. adjusted close", "Close (EUR)", and the
// explanations that are copied with a table from Yahoo's page.
func Key(header string) string {
	if len(header) > 3 && '0' <= header[0] && header[0] <= '9' && header[1:3] == ". " {
		header = header[3:]
	}
	if field, unit, found := strings.Cut(header, "("); found && table.IsCurrency(strings.TrimSuffix(unit, ")")) {
		header = field
	}
	key := table.Key(header)
	if field, _, found := strings.Cut(key, "closepriceadjustedfor"); found {
		return strings.TrimSuffix(field, "adjusted")
	}
	return plainField(key)
}

// plainField gives one key to the many ways of putting "adjusted" or "total return" before or after a price.
func plainField(key string) string {
	for _, kind := range []struct{ mark, key string }{
		{"totalreturn", "totalreturnindex"}, {"splitadjusted", "splitadjusted"}, {"dividendadjusted", "adjclose"}, {"adjusted", "adjclose"}, {"adj", "adjclose"},
	} {
		before, after, found := strings.Cut(key, kind.mark)
		if found && slices.Contains([]string{"close", "closeprice", "closingprice", "price", "lastprice", "nav"}, before+after) {
			return kind.key
		}
	}
	return key
}

var knownFields = sync.OnceValue(func() *keyed.Index { return keyed.NewIndex(slices.Concat(usableFields, otherFields), 0) })

// Is tells whether a header is a known field.
func Is(header string) bool {
	_, known := knownFields().Exact[Key(header)]
	return known
}

// IsReturn tells whether a header calls its field a return.
func IsReturn(header string) bool {
	key := Key(header)
	return slices.Contains(Returns, key) || key != "value" && slices.Contains(Lesser, key)
}

// Activity picks from an asset's columns, given their fields, those that are zero on a date without trading.
func Activity(columns []int, fields []string) (found []int) {
	for k, header := range fields {
		if slices.Contains(activityFields, Key(header)) {
			found = append(found, columns[k])
		}
	}
	return found
}

// Are tells a row of fields from a row of assets, among which LOW and OPEN are tickers.
func Are(headers []string, wanted string) bool {
	known, filled, usable := 0, 0, false
	for _, header := range headers {
		key := Key(header)
		isWanted := key != "" && key == Key(wanted)
		if isWanted || Is(header) {
			known++
		}
		if key != "" {
			filled++
		}
		// These are too long to be tickers, so one is enough.
		if strings.Contains(key, "close") && slices.Contains(Prices, key) || key == "pxlast" || key == "volume" {
			return true
		}
		usable = usable || isWanted || Is(header) && slices.Contains(usableFields, key)
	}
	return usable && 2*known > filled || known > 2 && known == filled
}

// Pick returns the place of the field to take.
func Pick(fields []string, wanted string) (int, error) {
	keys := make([]string, len(fields))
	for k, field := range fields {
		keys[k] = Key(field)
	}
	order := usableFields
	if wanted != "" {
		order = []string{Key(wanted)}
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
		return 0, fmt.Errorf("--column %s is not among %s%s", wanted, remark.Some(fields), table.Suggest(wanted, fields))
	case len(fields) == 1 && !slices.Contains(otherFields, keys[0]):
		return 0, nil
	}
	return 0, fmt.Errorf("none of the columns %s is known as a price or a return; choose one with --column", remark.Some(fields))
}

// Split reads a header that joins an asset and a field, as AAPL.Adjusted, Close_AAPL and ('Close', 'AAPL') do.
func Split(header string) (asset, field string, ok bool) {
	const joints = " ._-:|,"
	if strings.HasPrefix(header, "('") {
		header = strings.NewReplacer("(", "", ")", "", "'", "").Replace(header)
	}
	for k := 1; k < len(header)-1 && len(header) < 100; k++ {
		if strings.IndexByte(joints, header[k]) < 0 {
			continue
		}
		left, right := strings.TrimRight(header[:k], joints), strings.TrimLeft(header[k:], joints)
		if Is(right) && len(right) > len(field) && left != "" {
			asset, field = left, right
		}
		if Is(left) && len(left) > len(field) && right != "" {
			asset, field = right, left
		}
	}
	if inner, found := strings.CutPrefix(asset, "("); found {
		asset = strings.TrimSuffix(inner, ")")
	}
	return asset, field, field != "" && !Is(header)
}

// Means are the headers of expected returns, as table.Key gives them, best first.
var Means = []string{"mean", "mu", "μ", "expectedreturn", "expreturn", "meanreturn", "means", "expectedreturns", "er", "return", "returns", "alpha", "forecast"}
