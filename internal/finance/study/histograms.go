package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// Histograms count what the samples of a study, or of some of its shards, gave. They hold whole numbers in bins, so their
// size levels off as samples are added and sums do not depend on their order. They can be saved as JSON.
type Histograms struct{ state savedHistograms }

type savedHistograms struct {
	Format   int    `json:"format"`
	Study    string `json:"study"`
	Parts    []int  `json:"shard"`
	Shards   int    `json:"shards"`
	Samples  int    `json:"samples"`
	Seed     uint64 `json:"seed"`
	Block    int    `json:"block"`
	Points   int    `json:"points"`
	Chosen   bool   `json:"chosen"`
	Tracking bool   `json:"tracking"`
	// Measure is empty for the variance.
	Measure mandate.MeasureKind `json:"measure,omitempty"`
	Assets  []string            `json:"assets"`

	Failed       int    `json:"failed"`
	FirstFailed  int    `json:"first_failed"`
	FirstFailure string `json:"first_failure"`
	// Reached counts the samples that gave each portfolio.
	Reached      []int `json:"reached"`
	WeightDigits int   `json:"weight_digits"`
	ReturnDigits int   `json:"return_digits"`
	// Estimate and Cells hold the figures and then the weights of each portfolio in turn.
	Estimate []float64   `json:"estimate"`
	Cells    []histogram `json:"cells"`
}

// figures counts the cells before a portfolio's weights: its return, its volatility, and its risk in a downside measure.
func (s *savedHistograms) figures() int {
	if s.Measure == "" {
		return 2
	}
	return 3
}

func (s *savedHistograms) width() int { return s.figures() + len(s.Assets) }

func (s *savedHistograms) portfolios() int {
	if s.Chosen {
		return s.Points + 1
	}
	return s.Points
}

// binsPerUnit is the scale of the histogram of one cell.
func (s *savedHistograms) binsPerUnit(cell int) float64 {
	if cell%s.width() < s.figures() {
		return math.Pow10(s.ReturnDigits)
	}
	return math.Pow10(s.WeightDigits)
}

func (t *Histograms) record(sample int, values []float64, failure error) {
	s := &t.state
	if failure != nil {
		s.addFailures(1, sample+1, failure.Error())
		return
	}
	for k := range s.Reached {
		if math.IsNaN(values[k*s.width()]) {
			continue
		}
		s.Reached[k]++
		for cell := k * s.width(); cell < (k+1)*s.width(); cell++ {
			if values[cell] != 0 {
				s.Cells[cell].add(values[cell], s.binsPerUnit(cell))
			}
		}
	}
}

func (s *savedHistograms) addFailures(count, first int, reason string) {
	if count > 0 && (s.Failed == 0 || first < s.FirstFailed) {
		s.FirstFailed, s.FirstFailure = first, reason
	}
	s.Failed += count
}

// Merge adds other shards of the same study to t. A shard of another study, or one that t has already, is an error.
func (t *Histograms) Merge(other *Histograms) error {
	s, o := &t.state, &other.state
	switch {
	case s.Samples != o.Samples || s.Seed != o.Seed:
		return fmt.Errorf("it is from another study: %d samples with seed %d, not %d with seed %d", o.Samples, o.Seed, s.Samples, s.Seed)
	case s.Study != o.Study || len(s.Cells) != len(o.Cells) || len(s.Reached) != len(o.Reached) ||
		s.WeightDigits != o.WeightDigits || s.ReturnDigits != o.ReturnDigits:
		return errors.New("it is from another study: the history, the rules or the options differ")
	case s.Shards != o.Shards:
		return fmt.Errorf("it is one of %d shards, not of %d", o.Shards, s.Shards)
	}
	for _, part := range o.Parts {
		if slices.Contains(s.Parts, part) {
			return fmt.Errorf("shard %d/%d is repeated", part, s.Shards)
		}
	}
	// Processors may differ in the last digits of the estimate; the first shard's is kept, whatever the order.
	if len(o.Parts) > 0 && o.Parts[0] < s.Parts[0] {
		s.Estimate = o.Estimate
	}
	s.Parts = slices.Sorted(slices.Values(append(s.Parts, o.Parts...)))
	s.addFailures(o.Failed, o.FirstFailed, o.FirstFailure)
	for k, count := range o.Reached {
		s.Reached[k] += count
	}
	for cell := range o.Cells {
		s.Cells[cell].merge(&o.Cells[cell])
	}
	return nil
}

// MarshalJSON writes the histograms as a shard file.
func (t *Histograms) MarshalJSON() ([]byte, error) {
	s := t.state
	s.Format = 1
	return json.Marshal(s)
}

// UnmarshalJSON reads what MarshalJSON wrote, and checks that its counts agree.
func (t *Histograms) UnmarshalJSON(data []byte) error {
	var s savedHistograms
	var mismatch *json.UnmarshalTypeError
	err := json.Unmarshal(data, &s)
	switch {
	case err != nil && !errors.As(err, &mismatch):
		return err
	case s.Study == "" || s.Cells == nil:
		return errors.New("it is not a shard of a resampling study")
	case s.Format != 1:
		return fmt.Errorf("it has format %d, and only format 1 can be read", s.Format)
	case err != nil || !s.consistent():
		return errors.New("the shard is damaged: its counts do not agree")
	}
	t.state = s
	return nil
}

func (s *savedHistograms) consistent() bool {
	if s.Points < 2 || s.Points > mostPoints || len(s.Parts) == 0 || s.Shards > s.Samples || s.Failed < 0 ||
		len(s.Reached) != s.portfolios() || len(s.Cells) != s.portfolios()*s.width() || len(s.Estimate) != len(s.Cells) {
		return false
	}
	traced, previous := -s.Failed, 0
	for _, part := range s.Parts {
		if part <= previous || part > s.Shards {
			return false
		}
		traced, previous = traced+samplesInShard(s.Samples, part, s.Shards), part
	}
	for cell := range s.Cells {
		k := cell / s.width()
		reached := s.Reached[k]
		if reached < 0 || reached > traced || k < s.Points && reached != traced || !s.Cells[cell].fits(reached) {
			return false
		}
	}
	return true
}

// Band is the spread of one quantity over the samples.
type Band struct {
	Estimate          float64
	Low, Median, High float64
	Mean              float64
	NonZero           float64
}

// PortfolioBands is the spread of one portfolio. Each sample's return and volatility are by its own estimates.
// The means of the weights are Michaud's resampled portfolio.
type PortfolioBands struct {
	// Samples counts those that have such a portfolio. With none, all but the estimates are NaN.
	Samples            int
	Return, Volatility Band
	Weights            []Band
	Risk               Band
}

// Resampling is the outcome of a whole study.
type Resampling struct {
	Assets         []string
	Samples, Block int
	Seed           uint64
	Coverage       float64
	Tracking       bool
	Points         []PortfolioBands
	Chosen         *PortfolioBands
	Failed         int
	Failure        string
	Measure        mandate.MeasureKind
}

// Bands summarises a study, with bands that hold the given central share of the samples. A missing shard is an error.
func (t *Histograms) Bands(coverage float64) (*Resampling, error) {
	s := &t.state
	switch {
	case !(coverage > 0 && coverage <= 1):
		return nil, fmt.Errorf("the coverage is %v; it must be above 0 and at most 1", coverage)
	case len(s.Parts) == 0:
		return nil, errors.New("the tally is empty")
	case len(s.Parts) < s.Shards:
		return nil, s.missingShards()
	case s.Failed == s.Samples:
		return nil, noFrontierError(s.FirstFailure)
	}
	r := &Resampling{Assets: s.Assets, Samples: s.Samples, Block: s.Block, Seed: s.Seed, Coverage: coverage, Tracking: s.Tracking, Failed: s.Failed,
		Measure: cmp.Or(s.Measure, mandate.Variance)}
	if s.Failed > 0 {
		r.Failure = fmt.Sprintf("sample %d: %s", s.FirstFailed, s.FirstFailure)
	}
	for k, reached := range s.Reached {
		bands := make([]Band, s.width())
		for j := range bands {
			cell := k*s.width() + j
			bands[j] = s.Cells[cell].band(reached, coverage, s.binsPerUnit(cell))
			bands[j].Estimate = s.Estimate[cell]
		}
		p := PortfolioBands{Samples: reached, Return: bands[0], Volatility: bands[1], Risk: bands[s.figures()-1], Weights: bands[s.figures():]}
		if k < s.Points {
			r.Points = append(r.Points, p)
		} else {
			r.Chosen = &p
		}
	}
	return r, nil
}

// noFrontierError says why the first sample of a study failed, when all did.
type noFrontierError string

func (e noFrontierError) Error() string { return "no sample has a frontier: " + string(e) }

// Unwrap recovers the kind of the failure from its words, which are all that a shard keeps.
func (e noFrontierError) Unwrap() error {
	if reason, ok := strings.CutPrefix(string(e), new(mandate.UnboundedError).Error()); ok {
		return &mandate.UnboundedError{Reason: reason}
	} else if strings.HasPrefix(string(e), mandate.ErrNumerical.Error()) {
		return mandate.ErrNumerical
	}
	return mandate.ErrUnreachable
}

func (s *savedHistograms) missingShards() error {
	const shown = 10
	var missing []string
	for part := 1; part <= s.Shards && len(missing) < shown; part++ {
		if _, found := slices.BinarySearch(s.Parts, part); !found {
			missing = append(missing, strconv.Itoa(part))
		}
	}
	count := s.Shards - len(s.Parts)
	if count == 1 {
		return fmt.Errorf("shard %s/%d is missing", missing[0], s.Shards)
	}
	if count > shown {
		missing = append(missing, "…")
	}
	return fmt.Errorf("%d of the %d shards are missing: %s", count, s.Shards, strings.Join(missing, ", "))
}
