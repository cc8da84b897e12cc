package mandate

import (
	"math"
	"testing"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
)

var market = keyed.Universe{Assets: []string{"ACME", "BOLT-B", "CRUX"}}

func readAccount(t *testing.T, assets, limits string, request Request) (*Mandate, error) {
	if request.Assets, request.MaxWeight = filetest.Save(t, "a.csv", assets), 1; limits != "" {
		request.Limits = filetest.Save(t, "l.csv", limits)
	}
	return Read(request, market)
}

// Each export is of an account with 700 ACME at 100, 400 BOLT-B at 50, and 10,000 in cash.
func TestPositions(t *testing.T) {
	for name, text := range map[string]string{
		"shares":            "asset,shares,price|ACME,700,100|BOLT-B,400,50|Cash,10000,1",
		"history prices":    "Symbol,Qty|ACME,700|BOLT-B,400|CASH,10000",
		"values":            `asset,market_value|ACME,"$70,000.00"|BOLT-B,"$20,000.00"|Cash,"$10,000.00"|Total,"$100,000.00"`,
		"cash as a price":   "asset,shares,price|ACME,700,100|BOLT-B,400,50|Cash,,4000|Cash at bank,1,6000|Account total,1101,",
		"holdings in money": `asset,holding|ACME,"$70,000"|BOLT-B,"$20,000"|Cash,"$10,000"`,
		"a statement":       "Section,Kind,Symbol,Quantity,Close Price,Value|Positions,Data,ACME,700,100,70000|Positions,Data,BOLT-B,400,50,20000|Positions,Total,,,,90000|Balances,Data,USD,,,10000",
		"bare value":        "Ticker,Value|ACME,70000|BOLT-B,20000|USD,10000",
		"titles and dashes": `"Positions for account Individual ...123 as of 09:00 PM ET, 2024/01/31"||"Symbol","Description","Qty (Quantity)","Price","Price Chng % (Price Change %)","Mkt Val (Market Value)","Cost Basis","% of Acct (% of Account)","Security Type",|` +
			`"ACME","ACME INC","700","$100.00","0.5%","$70,000.00","$50,000.00","70%","Equity",|"BOLT/B","BOLT CL B","400","$50.00","-1%","$20,000.00","$21,000.00","20%","Equity",|` +
			`"Cash & Cash Investments","--","--","--","--","$10,000.00","--","10%","Cash and Money Market",|"Account Total","--","--","--","--","$100,000.00","$71,000.00","--","--",`,
		"two accounts": "Account Number,Symbol,Description,Quantity,Last Price,Last Price Change,Current Value,Average Cost Basis,Type|" +
			"Z1,MMXX**,HELD IN MONEY MARKET,,,,$10500.00,,Cash|Z1,ACME,ACME INC,300,$100.00,+$1.20,$30000.00,$80.00,Cash|Z2,ACME,ACME INC,400,$100.00,+$1.20,$40000.00,$90.00,Cash|" +
			"Z2,BOLT.B,BOLT,400,$50.00,-$0.10,$20000.00,$52.00,Cash|Z2,Pending Activity,,,,-$500.00,,,||The data in this spreadsheet is for information only.",
		"transactions below": "Account Number,Investment Name,Symbol,Shares,Share Price,Total Value,|1,ACME INC,ACME,700,100,70000,|1,BOLT,BOLT-B,400,50,20000,|1,FEDERAL MONEY MARKET,FMXX,10000,1,10000,|||" +
			"Account Number,Trade Date,Transaction Type,Investment Name,Symbol,Shares,Share Price,Net Amount|1,2024-01-02,Buy,ACME INC,ACME,10,99,990",
		"German":       "Wertpapier;Stück;Kurs;Wert in EUR|ACME;700;100,00 €;70.000,00 €|BOLT-B;400;50,00 €;20.000,00 €|Guthaben;;;10.000,00 €|Summe;;;100.000,00 €",
		"in pence":     `Code,Holding,Price (pence),Value (£)|ACME,700,"10,000.0","70,000.00"|BOLT-B,400,"5,000.0","20,000.00"|Cash,,,"10,000.00"`,
		"unnamed cash": "Product,Symbol,Amount,Closing,Value in EUR|CASH & CASH FUND (EUR),,,,10000.00|Acme,ACME,700,100,70000.00|Bolt,BOLT-B,400,50,20000.00",
		"subtotals":    "Symbol,Quantity,Price,Market Value|Stocks|ACME,700,100,70000|BOLT-B,400,50,20000|SOLD,0,12,0|Total Stocks,,,90000||Cash,,,10000||Grand Total,,,100000",
		"labelled":     "Symbol,Quantity,Price,Market Value|ACME,700,100,70000|BOLT-B,400,50,20000||Cash:,,,10000|Total:,,,100000",
		"own weights":  "Ticker,Shares,Price,Value,Weight|ACME,700,100,70000,70%|BOLT-B,400,50,20000,20%|Cash,,,10000,10%|,,,100000,100%",
		"cash above":   "Account,123|Cash balance,10000||Symbol,Quantity,Price,Market Value|ACME,700,100,70000|BOLT-B,400,50,20000",
	} {
		t.Run(name, func(t *testing.T) {
			m, err := readAccount(t, text, "", Request{Prices: []float64{100, 50, 20}})
			if err != nil {
				t.Fatal(err)
			}
			filetest.Same(t, "holdings", m.Rules.Holding, []float64{.7, .2, 0})
			filetest.Same(t, "prices", m.Prices, []float64{100, 50, 20})
			filetest.Same(t, "value", m.Value, 100000.0)
			if name != "transactions below" {
				filetest.Same(t, "warnings", m.Warnings, []string(nil))
			}
		})
	}
}

func TestAccountValue(t *testing.T) {
	const positions = "asset,shares,price,side|ACME,700,100,Long|BOLT-B,400,50,Short"
	for value, want := range map[float64][]float64{0: {1.4, -.4, 0}, 100000: {.7, -.2, 0}, 25000: {2.8, -.8, 0}} {
		m, err := readAccount(t, positions, "", Request{Value: value})
		if err != nil {
			t.Fatal(err)
		}
		filetest.Same(t, "holdings", m.Rules.Holding, want)
		filetest.Same(t, "warned", m.Warnings != nil, value == 25000)
	}
	for want, text := range map[string]string{
		"the total is 95000.00, but the rows add up to 90000.00": "asset,market_value|ACME,70000|CRUX,20000|Total,95000",
		"0.5 is read as 0.5%":        "asset,min (%)|ACME,0.5|CRUX,0.1",
		"as if in one currency":      "asset,market_value,currency|ACME,700,USD|CRUX,20000,JPY",
		"no prices to value them at": "asset,shares|ACME,700",
		"what a fund holds":          "Ticker,Sector,Weight (%),Shares,Market Value|ACME,Tech,60,6,600|OTHER,Tech,40,4,400",
	} {
		m, err := readAccount(t, text, "", Request{})
		if err != nil {
			t.Fatal(err)
		}
		filetest.Says(t, m.Warnings, want)
	}
}

func TestAttributesStayAttributes(t *testing.T) {
	for _, c := range []struct {
		assets, limits string
		request        Request
	}{
		{assets: "asset,market_value|ACME,900|CRUX,300", limits: "attribute,group,min,max|Market_Value,,500,"},
		{assets: "asset,market_value|ACME,900|CRUX,300", request: Request{Attributes: []string{"market_value"}}},
		{assets: "asset,value|ACME,1.2|CRUX,-0.3"},
		{assets: "asset,Market value ($m)|ACME,900|CRUX,300"},
	} {
		m, err := readAccount(t, c.assets, c.limits, c.request)
		if err != nil || m.Rules.Holding != nil || len(m.Attributes) != 1 {
			t.Errorf("%s gives %+v, %v", c.assets, m, err)
		}
	}
}

func TestPositionRefusals(t *testing.T) {
	for want, text := range map[string]string{
		`no asset "ACMEE"; did you mean ACME?`: "asset,shares,price|ACMEE,700,100|CRUX,1,1",
		`no asset "CRUZ"; did you mean CRUX?`:  "asset,sector|ACME,Tech|CRUZ,Tech",
		`no asset "CRXU"; did you mean CRUX?`:  "asset,Weight,Shares,Price|ACME,0.5,5,10|CRXU,0.5,5,10",
		`no asset "OTHER"; it has a limit`:     "asset,max|ACME,0.5|OTHER,0",
		`no asset "ZED"; it has a limit or is`: "Symbol,Quantity,Price,Value,Type|ACME,700,100,70000,Cash|ZED,5,1,5,Cash",
		`no asset "Cash Converters"`:           "asset,shares,price|ACME,700,100|Cash Converters,5,20",
		`no asset "Tech"`:                      "Sector,Note|Tech,a|Energy,b",
		"ACME is repeated from line 2":         "asset,shares,price|ACME,700,100|ACME,700,100",
		"no price to value them at":            "asset,shares,price|ACME,700,100|CRUX,5,",
		"in one currency":                      "asset,market_value|ACME,$700|CRUX,€500",
		"is valued in EUR":                     "asset,shares,price,currency|ACME,7,10,USD|CRUX,5,10,EUR",
		"head weights holding":                 "asset,shares,price|ACME,70%,100",
		"add a row for cash":                   "asset,market_value|ACME,-700|CRUX,500",
	} {
		_, err := readAccount(t, text, "", Request{})
		filetest.Says(t, err, want)
	}
}

func TestLimitsOnEveryGroup(t *testing.T) {
	const assets = "Ticker,Sector,rating|ACME,Health Care,A+|BOLT-B,HEALTHCARE,A-|CRUX,Energy,A+|OTHER,Gold,B"
	inf := math.Inf(1)
	for limits, want := range map[string][]float64{
		"attribute,group,min,max|sector,*,,60%":                         {-inf, .6, -inf, .6},
		"attribute,group,min,max|sector,,,60%":                          {-inf, .6, -inf, .6},
		"attribute,group,min,max|sector,*,,60%|sector,energy,0.1,":      {-inf, .6, .1, .6},
		"Sector,Min,Max|health-care,0.2,1e20|each,-1e30,0.6":            {.2, inf, -inf, .6},
		"Mandate 2024||Sector,Max weight (%)|Healthcare,70|Energy,1e20": {-inf, .7, -inf, inf},
		"Max,Sector|0.7,Health Care|0.5,Energy":                         {-inf, .7, -inf, .5},
		"Group,Min,Max|Health Care,,0.7|Energy,0.1,":                    {-inf, .7, .1, inf},
		"Type,Group,Max|Sector,Health Care,0.7|Sector,Energy,0.5":       {-inf, .7, -inf, .5},
	} {
		m, err := readAccount(t, assets, limits, Request{})
		if err != nil {
			t.Fatal(limits, err)
		}
		a, b := m.Rules.Limits[0], m.Rules.Limits[1]
		filetest.Same(t, limits, []any{len(m.Rules.Limits), a.Coefficients, b.Coefficients, []float64{a.Min, a.Max, b.Min, b.Max}}, []any{2, []float64{1, 1, 0}, []float64{0, 0, 1}, want})
		filetest.Same(t, "groups", [][]string{m.Attributes[0].Values, m.Attributes[1].Values}, [][]string{{"Health Care", "Health Care", "Energy"}, {"A+", "A-", "A+"}})
	}
}

func TestRulesInOtherUnits(t *testing.T) {
	m, err := readAccount(t, "asset,min,max (%),buy_cost|ACME,-1e20,1e20,10bp|CRUX,0,50,0.2", "", Request{MinWeight: -1e30, Percent: true})
	if err != nil {
		t.Fatal(err)
	}
	inf := math.Inf(1)
	filetest.Same(t, "rules", [][]float64{m.Rules.Lower, m.Rules.Upper, m.Rules.BuyCost}, [][]float64{{-inf, -inf, 0}, {inf, 1, .5}, {.1, 0, .2}})
	views, _, err := ReadViews(filetest.Save(t, "v.csv", "view,return,confidence|ACME,8%,50%|CRUX,6,"), market, true)
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "views", []float64{views[0].Return, views[0].Confidence, views[1].Return}, []float64{8, .5, 6})
}
