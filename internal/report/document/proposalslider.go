package document

import (
	"cmp"
	"slices"

	"github.com/frontier/frontier/internal/report/page"
)

// addComparison lets the page's tables follow its slider.
func (p *proposal) addComparison() {
	model := &p.page.Model
	c := &page.Comparison{
		Start: p.name, Names: p.Assets, Means: append([]float64{}, p.Means...), Shares: map[string][]float64{}, Groups: []page.Groups{},
		Figures: convert(p.figures(), func(f figure) string { return f.key }), Places: p.places,
		Benchmark: p.Benchmark.dense(), Whole: wholeLines, Listed: listedLines, Profile: []page.Sample{},
	}
	if p.Current != nil {
		c.Current = p.Current.Weights.dense()
	}
	landmarks := []*Portfolio{p.MinVariance, p.best(), p.proposed, p.Current}
	for k, landmark := range slices.DeleteFunc(landmarks, func(l *Portfolio) bool { return l == nil }) {
		if model.Landmarks[k].Volatility = landmark.Volatility; landmark.RiskShares != nil {
			c.Shares[model.Landmarks[k].Name] = landmark.RiskShares.dense()
		}
	}
	for _, g := range p.groups {
		c.Groups = append(c.Groups, page.Groups{Names: convert(g.lines, func(l line) string { return l.name }), Of: g.of})
	}
	var variances []float64
	for k := 0; p.Profile != nil && k < p.Profile.count; k++ {
		s := p.Profile.at(k)
		c.Profile = append(c.Profile, page.Sample{Return: s.Return, Total: p.label().Term(*cmp.Or(s.Risk, &s.Volatility)), Shares: s.RiskShares})
		variances = append(variances, s.Volatility*s.Volatility)
	}
	if model.Comparison = c; p.Measure == "" || variances == nil {
		return
	}
	volatility := page.Measure{Key: "volatility", Label: p.label().Volatility, Percent: true, Root: true}
	for k := range model.Pieces {
		terms := [3]float64{variances[2*k]}
		if 2*k+2 < len(variances) {
			v, reach := variances[2*k:], 1.0
			if k == len(model.Pieces)-1 { // the page draws a ray to a length of its own
				reach = model.Measures[0].Terms[k][1] / (c.Profile[2*k+2].Return - c.Profile[2*k].Return)
			}
			terms[1], terms[2] = reach*(4*v[1]-3*v[0]-v[2]), reach*reach*2*(v[0]-2*v[1]+v[2])
		}
		volatility.Terms = append(volatility.Terms, terms)
	}
	model.Measures = slices.Insert(model.Measures, 2, volatility)
}
