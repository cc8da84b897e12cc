package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/frontier/frontier/portfolio/load"
)

// benchmarkFlag names a series of the history that is compared with, and never held.
type benchmarkFlag struct {
	name    string
	returns []float64
}

func (b *benchmarkFlag) is(name string) bool { return b.name != "" && strings.EqualFold(name, b.name) }

// include has the series read, whichever assets --only and --exclude choose.
func (b *benchmarkFlag) include(options load.Options) *load.Options {
	if b.name != "" && options.Only != nil && !slices.ContainsFunc(options.Only, b.is) {
		options.Only = append(options.Only, b.name)
	}
	options.Exclude = slices.DeleteFunc(options.Exclude, b.is)
	return &options
}

// take moves the benchmark out of the history, and then the market's index, which may be the same series.
func (b *benchmarkFlag) take(s *study, estimator *estimatorFlags) (err error) {
	if b.name == "" {
		return estimator.takeIndex(s)
	}
	if column, err := s.data.Find(b.name); err == nil {
		b.name = s.data.Assets[column]
	} else if _, err := os.Stat(b.name); err == nil {
		return fmt.Errorf("--benchmark takes the name of a series, not a file: list %s with the other histories, and name its column here", b.name)
	}
	if b.returns, err = s.data.RemoveBenchmark(b.name); err != nil {
		return fmt.Errorf("--benchmark: %w", err)
	}
	s.addNotes(b.name + " is the benchmark, and cannot be held")
	if b.is(estimator.indexName) {
		estimator.index = b.returns
		return nil
	}
	return estimator.takeIndex(s)
}
