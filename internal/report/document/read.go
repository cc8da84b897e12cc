package document

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/parametric"
)

// Result is the document of any command that report can show.
type Result interface {
	Output() *output.Document
	Source() *About
	// check completes a document that has been read, and finds what would make it impossible to show.
	check() error
}

// Parse reads a saved result. name is the file's, for messages.
func Parse(name string, text []byte) (Result, error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var head struct {
		Head
		Assets     []string   `json:"assets"`
		Variables  []string   `json:"variables"`
		Status     string     `json:"status"`
		After      string     `json:"after"`
		Reason     string     `json:"reason"`
		Rebalances []struct{} `json:"rebalances"`
		Points     []struct{} `json:"points"`
		Tally      *struct{}  `json:"tally"`
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return nil, locate(name, text, err)
	}
	var result Result
	switch {
	case head.Format > Format:
		return nil, fmt.Errorf("%s is of format %d and this program reads format %d; use a newer frontier", name, head.Format, Format)
	case head.Format != Format:
		return nil, fmt.Errorf(`%s is not a saved result: it lacks "format": %d`, name, Format)
	case head.Reason != "":
		return nil, fmt.Errorf("%s holds no result, only the reason: %s", name, head.Reason)
	case head.Tally != nil:
		return nil, fmt.Errorf("%s is one shard of a study; give all the shards to frontier merge", name)
	case head.Command == "estimate":
		result = new(Estimate)
	case !slices.Contains([]string{"", "solve", "sweep", "trace", "vary", "backtest", "resample"}, head.Command):
	case head.Rebalances != nil:
		result = new(Backtest)
	case head.After != "":
		result = new(Path)
	case head.Points != nil:
		result = new(Resampling)
	case head.Assets != nil:
		result = new(Trace)
	case head.Status != "":
		result = new(Solution)
	}
	if result == nil {
		return nil, fmt.Errorf("%s is not a result of trace, vary, sweep, solve, estimate, backtest, resample or merge", name)
	}
	if err := json.Unmarshal(text, result); err != nil {
		return nil, locate(name, text, err)
	}
	if err := result.check(); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", name, err)
	}
	return result, nil
}

func locate(name string, text []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
		return fmt.Errorf("%s:%d: not JSON: %w; save a result with --out result.json", name, line, err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s is not a saved result: %s holds a JSON %s", name, cmp.Or(mismatch.Field, "it"), mismatch.Value)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// fits checks the length of a vector that may be absent.
func fits[T any](field string, values []T, n int) error {
	if len(values) != 0 && len(values) != n {
		return fmt.Errorf("%s has %s, not %d", field, output.Count(len(values), "element"), n)
	}
	return nil
}

func (s *Setting) fits(n int) error {
	if s.Measure != "" && !s.label().Downside {
		return fmt.Errorf("%q is not a measure of downside risk", s.Measure)
	}
	for _, g := range s.Groups {
		if len(g.Values) != n {
			return fmt.Errorf("the attribute %q has %d values for %d assets", g.Attribute, len(g.Values), n)
		}
	}
	return nil
}

func (s *Solution) check() error {
	n, m := len(s.Variables), len(s.Rows)
	return cmp.Or(fits("x", s.X, n), fits("z", s.Z, n), fits("ray", s.Ray, n), fits("y", s.Y, m), fits("farkas", s.Farkas, m))
}

func (p *Path) check() error {
	n, m := len(p.Variables), len(p.Rows)
	p.Segments = cmp.Or(p.Segments, new(Segments))
	p.Before = cmp.Or(p.Before, parametric.Range)
	list := p.Segments.list
	for k, s := range list {
		err := cmp.Or(fits("y", s.Y, m), fits("z", s.Z, n))
		switch {
		case len(s.X) != n || len(s.DX) != n || s.Exact != nil && (len(s.Exact.X) != n || len(s.Exact.DX) != n):
			err = fmt.Errorf("x and dx must have an element for each of the %d variables", n)
		case len(s.DY) != len(s.Y) || len(s.DZ) != len(s.Z) || len(s.Y) != len(list[0].Y) || len(s.Z) != len(list[0].Z):
			err = errors.New("the multipliers and their slopes differ in length")
		case float64(s.To) < s.From || k > 0 && s.From != float64(list[k-1].To) &&
			!slices.ContainsFunc(p.Gaps, func(g Gap) bool { return g.To == s.From && g.To > float64(list[k-1].To) }):
			err = errors.New("it does not run on from the segment before")
		case p.Vary != nil && (s.Return == nil || s.Variance == nil || p.Vary.Measure != "" && s.Risk == nil):
			err = errors.New("it lacks return or variance")
		}
		if err != nil {
			return fmt.Errorf("segment %d: %w", k+1, err)
		}
	}
	if len(list) > 0 && p.From == 0 && p.To == 0 {
		p.From, p.To = list[0].From, list[len(list)-1].To
	}
	if p.Vary != nil {
		return cmp.Or(p.Vary.fits(n), p.checkPoints())
	}
	return cmp.Or(fits("ray", p.Ray, n), p.checkPoints())
}

func (d *Trace) check() error {
	if d.Corners == nil || d.Corners.count == 0 {
		return errors.New("it has no corners")
	}
	d.setRiskless()
	n := len(d.Assets)
	position := positions(d.Assets)
	all := []*Weights{d.Ray, d.Benchmark}
	for k := range d.Corners.count {
		all = append(all, d.Corners.at(k).Weights)
		if (all[len(all)-1] != nil) != d.hasWeights() {
			return errors.New("some corners have weights and others have none")
		}
	}
	for _, p := range []**Portfolio{&d.MinVariance, &d.MaxSharpe, &d.MaxInformationRatio, &d.Chosen, &d.Current} {
		if *p == nil || (*p).Weights == nil {
			*p = nil
		} else {
			all = append(all, (*p).Weights, (*p).RiskShares)
		}
	}
	for _, c := range d.Compared {
		if all = append(all, c.Weights, c.RiskShares); c.Weights == nil {
			return fmt.Errorf("the compared portfolio %q has no weights", c.Name)
		}
	}
	for _, weights := range all {
		if err := weights.bind(d.Assets, position); err != nil {
			return err
		}
	}
	return cmp.Or(fits("means", d.Means, n), fits("volatilities", d.Volatilities, n), fits("prior_means", d.PriorMeans, n), d.fits(n), fits("risks", d.Risks, n),
		d.checkProfile(), d.Returns.check())
}

func positions(assets []string) map[string]int {
	position := make(map[string]int, len(assets))
	for i, name := range assets {
		position[name] = i
	}
	return position
}

// UnmarshalJSON reads a null as undefined, and not as zero.
func (b *Band) UnmarshalJSON(text []byte) error {
	type plain Band
	nan := math.NaN()
	*b = Band{nan, nan, nan, nan, nan, nan}
	return json.Unmarshal(text, (*plain)(b))
}

func (d *Resampling) check() error {
	if len(d.Points) == 0 {
		return errors.New("it has no points")
	}
	position, all := positions(d.Assets), d.Points
	if d.Chosen != nil {
		all = append(slices.Clip(all), *d.Chosen)
	}
	for _, p := range all {
		for name := range p.Weights {
			if _, known := position[name]; !known {
				return fmt.Errorf("%q has a weight but is not one of the assets", name)
			}
		}
	}
	return nil
}
