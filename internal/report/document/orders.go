package document

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// OrdersPlot names the figure of an order list.
const OrdersPlot = "orders"

// RecordSearch adds what a search for few holdings proved.
func (p *Portfolio) RecordSearch(found *portfolio.Selection) {
	p.Gap, p.Proven = new(Extended(found.Gap)), &found.Proven
	if found.Proven {
		p.Target += ". Proven optimal"
	} else {
		p.Target += ". The best found, with a proven gap of " + output.Percent(found.Gap)
	}
	p.Target += " (" + output.Count(found.Nodes, "problem") + " solved)"
}

// Orders is the chosen portfolio in whole shares.
type Orders struct {
	Value      float64 `json:"value"`
	CashBefore float64 `json:"cash_before"`
	Costs      float64 `json:"costs"`
	CashLeft   float64 `json:"cash_left"`
	// Distance is the sum of the absolute differences from the chosen weights.
	Distance   float64  `json:"distance"`
	Return     float64  `json:"return"`
	Volatility float64  `json:"volatility"`
	Risk       *float64 `json:"risk,omitzero"`
	Broken     []string `json:"broken"`
	Trades     []Trade  `json:"trades"`
	// FromPositions says that no flag asked for the orders, so they do not take the corners' place in a CSV file.
	FromPositions bool `json:"from_positions,omitzero"`
}

// Trade is one line of Orders. Order and Amount are negative for a sale.
type Trade struct {
	Asset  string  `json:"asset"`
	Price  float64 `json:"price"`
	Held   int64   `json:"held"`
	Order  int64   `json:"order"`
	Shares int64   `json:"shares"`
	Amount float64 `json:"amount"`
	Cost   float64 `json:"cost"`
	Target float64 `json:"target"`
	Weight float64 `json:"weight"`
}

// RecordOrders adds an order list for an account of the given value. achieved is the portfolio after it.
func (d *Trace) RecordOrders(list *portfolio.OrderList, value float64, target []float64, achieved portfolio.Portfolio) {
	d.Orders = &Orders{Value: value, CashBefore: list.CashBefore, Costs: list.Costs, CashLeft: list.CashLeft, Distance: list.Distance,
		Return: achieved.Return, Volatility: achieved.Volatility, Risk: d.downside(achieved.Risk), Broken: list.Broken,
		Trades: convert(list.Orders, func(o portfolio.Order) Trade {
			return Trade{d.Assets[o.Asset], o.Price, o.Held, o.Trade, o.Held + o.Trade, float64(o.Trade) * o.Price, o.Cost, target[o.Asset], list.Weights[o.Asset]}
		})}
}

func (t Trade) side() string {
	switch {
	case t.Order > 0:
		return "buy"
	case t.Order < 0:
		return "sell"
	}
	return "none"
}

// addOrders puts the order list after the table, among the sheets, and among the figures.
func (d *Trace) addOrders(forms *output.Document) *output.Document {
	if d.Orders == nil {
		return forms
	}
	plain := *forms
	forms.Text = func(t *output.Text) {
		plain.Text(t)
		d.printOrders(t)
	}
	forms.Sheets = func() []output.Sheet {
		if d.Orders.FromPositions {
			return append(plain.Sheets(), d.Orders.sheets()...)
		}
		return append(d.Orders.sheets(), plain.Sheets()...)
	}
	forms.Figure = func(w io.Writer, plot, format string) error {
		if plot != OrdersPlot {
			return plain.Figure(w, plot, format)
		}
		figure, err := d.Orders.figure()
		if err != nil {
			return err
		}
		return d.draw(w, figure, format)
	}
	return forms
}

func money(x float64) string { return strconv.FormatFloat(math.Round(100*x)/100+0, 'f', 2, 64) }

// price formats a price in cents, so that a column lines up, unless that would change a small one visibly.
func price(x float64) string {
	if x < 10 && math.Round(100*x)/100 != x {
		return output.Number(x)
	}
	return money(x)
}

func (d *Trace) printOrders(t *output.Text) {
	const most = 30
	o := d.Orders
	t.Heading("Orders for an account worth %s, holdings included", money(o.Value))
	shown, others := largest(convert(o.Trades, func(t Trade) float64 { return 1 + math.Abs(t.Amount) }), most)
	rows := [][]string{{"Asset", "Order", "Price", "Amount", "Held", "After", "Weight", "Target"}}
	for _, k := range shown {
		trade, order := o.Trades[k], "-"
		if trade.Order != 0 {
			order = fmt.Sprint(trade.side(), " ", max(trade.Order, -trade.Order))
		}
		rows = append(rows, []string{trade.Asset, order, price(trade.Price), money(trade.Amount),
			fmt.Sprint(trade.Held), fmt.Sprint(trade.Shares), share(trade.Weight), share(trade.Target)})
	}
	if others > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d smaller (--out orders.xlsx has all)", others)})
	}
	t.Table("lrrrrrrr", rows)
	t.Line("  Cash left: %s, after costs of %s.", money(o.CashLeft), money(o.Costs))
	t.Line("  Distance from the target: %s in all. Return %s; %s %s.", output.Percent(o.Distance), d.show(o.Return), d.label().Word, d.show(*cmp.Or(o.Risk, &o.Volatility)))
	if o.FromPositions {
		t.Line("  For a CSV file of these orders in place of the corners, add --cash %s.", money(o.Value))
	}
	if len(o.Broken) == 0 {
		t.Line("  Rounding breaks no limit.")
	}
	for _, broken := range o.Broken[:min(len(o.Broken), most)] {
		t.Line("  Rounding breaks a limit: %s.", broken)
	}
	if others := len(o.Broken) - most; others > 0 {
		t.Line("  It breaks %d more (--json has all).", others)
	}
}

func (o *Orders) sheets() []output.Sheet {
	trades := convert(o.Trades, func(t Trade) []any {
		return []any{t.Asset, t.side(), int(t.Order), t.Price, t.Amount, t.Cost, int(t.Held), int(t.Shares), t.Weight, t.Target}
	})
	account := [][]any{{"value", o.Value}, {"cash_before", o.CashBefore}, {"costs", o.Costs}, {"cash_left", o.CashLeft},
		{"distance", o.Distance}, {"return", o.Return}, {"volatility", o.Volatility}}
	if o.Risk != nil {
		account = append(account, []any{"risk", *o.Risk})
	}
	account = append(account, convert(o.Broken, func(text string) []any { return []any{"broken", text} })...)
	return []output.Sheet{
		{Name: "orders", Header: []string{"asset", "side", "order", "price", "amount", "cost", "held", "shares", "weight", "target"}, Rows: slices.Values(trades),
			Formats: []string{"", "", "#,##0", "#,##0.00##", "#,##0.00", "#,##0.00", "#,##0", "#,##0", output.PercentFormat}},
		{Name: "account", Header: []string{"kind", "value"}, Rows: slices.Values(account)},
	}
}

func (o *Orders) figure() (*plots.Figure, error) {
	bars := plots.Bars{Title: "Whole shares against the target", Label: "Weight", Percent: true,
		Names: convert(o.Trades, func(t Trade) string { return t.Asset }),
		Series: []plots.Series{
			{Name: "Target", Values: convert(o.Trades, func(t Trade) float64 { return t.Target })},
			{Name: "After the orders", Values: convert(o.Trades, func(t Trade) float64 { return t.Weight })},
		}}
	if slices.ContainsFunc(o.Trades, func(t Trade) bool { return t.Held != 0 }) {
		bars.Series = append(bars.Series, plots.Series{Name: "Before", Values: convert(o.Trades, func(t Trade) float64 { return float64(t.Held) * t.Price / o.Value })})
	}
	figure, err := bars.Figure()
	if err == nil {
		figure.Subtitle = fmt.Sprintf("An account of %s, with %s left in cash", money(o.Value), money(o.CashLeft))
	}
	return figure, err
}
